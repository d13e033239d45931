// What a presentation claims. Every line says "claims", since none of it has been verified.
import { Presentation, type PresentationJson, type W3cPresentation } from '../../objects'
import { native } from '../../support/addon'
import { runNow } from '../../support/jobs'
import { indent, quoted, timeText } from '../terminal/print'
import { describeValues } from './wallet'

interface Answers {
  revealed_attrs?: Record<string, { sub_proof_index: number; raw: string }>
  revealed_attr_groups?: Record<string, { sub_proof_index: number; values: Record<string, { raw: string }> }>
  unrevealed_attrs?: Record<string, { sub_proof_index: number }>
  self_attested_attrs?: Record<string, string>
}

interface SubProof {
  primary_proof: {
    eq_proof: { revealed_attrs: Record<string, string> }
    ge_proofs: { predicate: { attr_name: string; p_type: string; value: number } }[]
  }
}

const OPERATORS: Record<string, string> = { GE: '>=', GT: '>', LE: '<=', LT: '<' }

export function describePresentation(presentation: Presentation | W3cPresentation): string[] {
  const identifiers = JSON.parse(
    runNow(native.presentationIdentifiers(presentation.handle)),
  ) as PresentationJson['identifiers']
  const { claims, ownWords } =
    presentation instanceof Presentation ? legacyClaims(presentation) : w3cClaims(presentation)
  return [
    ...identifiers.flatMap(({ cred_def_id, timestamp }, position) => [
      `It claims a credential of the definition ${quoted(cred_def_id)}`,
      ...indent([
        ...(claims[position] ?? []),
        timestamp == null
          ? 'claims nothing about revocation'
          : `claims that it was not revoked at ${timeText(timestamp)}`,
      ]),
    ]),
    ...describeValues(ownWords).map((line) => `It claims, in the holder's own words, ${line}`),
  ]
}

function legacyClaims(presentation: Presentation) {
  const { proof, requested_proof } = presentation.toJSON()
  const answers: Answers = requested_proof
  const claims = (proof.proofs as SubProof[]).map(({ primary_proof: { eq_proof, ge_proofs } }, position) => {
    const own = <T extends { sub_proof_index: number }>(all: Record<string, T> = {}) =>
      Object.entries(all).filter(([, answer]) => answer.sub_proof_index === position)
    const opened = Object.keys(eq_proof.revealed_attrs).map(quoted)
    return [
      // The proof can open more than the answers own up to.
      opened.length > 0 ? `discloses the attributes ${opened.join(', ')}` : "discloses no attribute's value",
      ...own(answers.revealed_attrs).map(
        ([referent, { raw }]) => `claims ${quoted(raw)} for the referent ${quoted(referent)}`,
      ),
      ...own(answers.revealed_attr_groups).flatMap(([, { values }]) =>
        Object.entries(values).map(([name, { raw }]) => `claims ${quoted(name)} = ${quoted(raw)}`),
      ),
      ...own(answers.unrevealed_attrs).map(([referent]) => `withholds the referent ${quoted(referent)}`),
      ...ge_proofs.map(
        ({ predicate: { attr_name, p_type, value } }) =>
          `claims ${quoted(attr_name)} ${OPERATORS[p_type] ?? p_type} ${value}`,
      ),
    ]
  })
  return { claims, ownWords: answers.self_attested_attrs ?? {} }
}

function w3cClaims(presentation: W3cPresentation) {
  const claims = [presentation.toJSON().verifiableCredential]
    .flat()
    .map(({ credentialSubject }) =>
      [credentialSubject]
        .flat()
        .flatMap((subject) =>
          Object.entries(subject).map(([name, value]) =>
            value === true
              ? `claims that ${quoted(name)} meets a predicate`
              : `claims ${quoted(name)} = ${quoted(value)}`,
          ),
        ),
    )
  return { claims, ownWords: {} }
}
