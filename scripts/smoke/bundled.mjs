// The part of the smoke flow that fits in one bundle.
import { anoncreds, bbs, ontology } from './flows.mjs'

void Promise.all([anoncreds(), bbs(), ontology()]).then(() => console.log('The bundle works.'))
