import { AnonCredsError } from '../../support/errors'

/** One rule of a log. `fault` ends the sentence "The entry…", and quotes nothing from the log. @internal */
export type Demand = (holds: unknown, fault: string) => asserts holds

/** Throws `MALFORMED` for an entry that breaks a rule. @internal */
export function demandOf(entryNumber: number): Demand {
  return (holds, fault) => {
    if (!holds) throw new AnonCredsError('MALFORMED', `entry ${entryNumber} ${fault}`)
  }
}
