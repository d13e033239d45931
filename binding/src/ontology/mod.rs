//! Ontology's keys, signatures and encryption.
