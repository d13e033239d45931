// Credo's types name the peer's `ObjectHandle`, whose private field makes it match no other class. So the
// peer's types are used where it is installed. The directive is a doc comment so that it reaches the declarations.

// eslint-disable-next-line @typescript-eslint/ban-ts-comment
/** @ts-ignore: the peer is optional */
import type * as Peer from '@hyperledger/anoncreds-shared'

/** A type from a module that is not there is `any`, which alone takes `unknown`. */
type InstalledOr<Installed, StandIn> = [unknown] extends [Installed] ? StandIn : Installed

export type InstalledObjectHandleOr<StandIn> = InstalledOr<Peer.ObjectHandle, StandIn>
export type InstalledAnoncredsOr<StandIn> = InstalledOr<Peer.Anoncreds, StandIn>
