"""Drives the Ontology Python SDK for python-sdk.test.js: one JSON task in, one JSON answer out.

The SDK has no default node, and is given only the test's loopback stand-in.
"""
import json
import sys

from ontology.account.account import Account
from ontology.sdk import Ontology

task = json.load(sys.stdin)
sdk = Ontology(rpc_address=task["url"])
contract = sdk.neo_vm.claim_record()
GAS = (500, 30000)


def issue(key, id, subject, claims):
    account = Account(key)
    claim = sdk.service.claim()
    revocation = {"typ": "AttestContract", "addr": contract.hex_contract_address}
    claim.set_claim(f"{id}#keys-1", id, subject, 4102444800, "urn:test", claims, revocation)
    claim.generate_signature(account, verify_kid=False)
    draft = claim.to_base64()
    claim.generate_blk_proof(contract.commit(claim.claim_id, account, subject, account, *GAS))
    return {"draft": draft, "token": claim.to_base64()}


def revoke(key, credential_id):
    return contract.revoke(credential_id, Account(key), Account(key), *GAS)


def check_signatures(tokens):
    return [sdk.service.claim().validate_signature(token) for token in tokens]


def load(token):
    claim = sdk.service.claim()
    claim.from_base64(token)
    return {
        "claims": claim.payload.clm,
        "proof": claim.validate_blk_proof(),
        "attested": contract.get_status(claim.claim_id),
    }


print(json.dumps(globals()[task["name"]](*task["arguments"])))
