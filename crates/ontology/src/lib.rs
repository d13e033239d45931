//! Ontology's signature schemes and encryption to a recipient.
