// The options by which a holder shapes its answer to a request.
import type { Option } from 'commander'
import type { Choices } from '../roles'
import { parsePairs, repeatable } from './options'

export interface ChoiceFlags {
  use?: string[]
  withhold?: string[]
  selfAttest?: string[]
}

export function choiceOptions(): Option[] {
  return [
    repeatable('--use <referent=id>', 'answer a referent from this credential'),
    repeatable('--withhold <referent>', 'prove that you have an attribute without showing it'),
    repeatable('--self-attest <referent=value>', 'answer an unrestricted referent in your own words'),
  ]
}

export function readChoices({ use, withhold = [], selfAttest }: ChoiceFlags): Required<Choices> {
  return {
    selfAttested: parsePairs(selfAttest, '--self-attest'),
    // A referent such as `age >= 18` holds `=`, and a credential's id never does.
    use: parsePairs(use, '--use', 'last'),
    withhold,
  }
}
