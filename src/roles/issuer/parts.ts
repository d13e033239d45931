import { Answers } from './answers'
import { Definitions } from './definitions'
import { IssuedRecords } from './issued-records'
import type { IssuerContext } from './issuer-context'
import { Offers } from './offers'
import { Places } from './places'
import { Registries } from './registries'
import { Schemas } from './schemas'
import { StatusLists } from './status-lists'

/** The parts of one issuer, each of which keeps one kind of record. */
export interface Parts {
  context: IssuerContext
  schemas: Schemas
  definitions: Definitions
  registries: Registries
  lists: StatusLists
  places: Places
  offers: Offers
  answers: Answers
  records: IssuedRecords
}

export function makeParts(context: IssuerContext): Parts {
  const [definitions, lists] = [new Definitions(context), new StatusLists(context)]
  return {
    context,
    schemas: new Schemas(context, definitions),
    definitions,
    registries: new Registries(context, definitions, lists),
    lists,
    places: new Places(context),
    offers: new Offers(context),
    answers: new Answers(context),
    records: new IssuedRecords(context),
  }
}
