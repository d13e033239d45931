/** Errors of Ontology's chains and credentials. */
export type OntologyErrorCode = 'CHAIN_UNAVAILABLE'
