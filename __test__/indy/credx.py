"""Drives indy-credx for the tests: `samples` makes fixtures/indy/credx-1.1.1.json; `verify` judges the JSON on stdin."""
import base64
import json
import pathlib
import sys
import tempfile

import indy_credx as credx

DID = "55GkHamhTU1ZbTbV2ab9DE"


def registry_story(definition, private, proof, schema, secret, issuance, directory):
    """Issues indexes 1, 2 and 3, then revokes 2 and then the last one, 5."""
    registry, registry_key, state, first_delta = credx.RevocationRegistryDefinition.create(
        DID, definition, issuance, "CL_ACCUM", 5, issuance_type=issuance, tails_dir_path=directory
    )
    deltas, credentials, used = [first_delta.to_dict()], {}, []
    for index in (1, 2, 3, 5):
        offer = credx.CredentialOffer.create(schema.id, definition, proof)
        request, metadata = credx.CredentialRequest.create(DID, definition, secret, "main", offer)
        config = credx.CredentialRevocationConfig(registry, registry_key, state, index, used)
        issued, state, delta = credx.Credential.create(
            definition, private, offer, request, {"First Name": "Ada", "age": "28"}, None, config
        )
        used.append(index)
        if issuance == "ISSUANCE_ON_DEMAND":
            deltas.append(delta.to_dict())
        credentials[index] = {
            "offer": offer.to_dict(),
            "request": request.to_dict(),
            "metadata": metadata.to_dict(),
            "issued": issued.to_dict(),
            "stored": issued.process(metadata, secret, definition, registry).to_dict(),
        }
    for index in (2, 5):
        deltas.append(state.revoke_credential(definition, registry, registry_key, index).to_dict())
    tails = pathlib.Path(registry.tails_location).read_bytes()
    published = registry.to_dict()
    published["value"]["tailsLocation"] = f"https://tails.example/{registry.tails_hash}"
    return {
        "registry": published,
        "tails": base64.b64encode(tails).decode(),
        "privateKey": registry_key.to_dict(),
        "deltas": deltas,
        "credentials": credentials,
    }


def samples(directory):
    schema = credx.Schema.create(DID, "identity", "1.0", ["First Name", "age"], seq_no=15)
    definition, private, proof = credx.CredentialDefinition.create(DID, schema, "CL", "tag", support_revocation=True)
    secret = credx.LinkSecret.create()
    return {
        "schema": schema.to_dict(),
        "definition": definition.to_dict(),
        "privateKey": private.to_dict(),
        "keyProof": proof.to_dict(),
        "linkSecret": secret.to_dict(),
        "registries": {
            issuance: registry_story(definition, private, proof, schema, secret, issuance, directory)
            for issuance in ("ISSUANCE_BY_DEFAULT", "ISSUANCE_ON_DEMAND")
        },
    }


def verify():
    given = json.load(sys.stdin)
    registry = given["registry"]
    entries = {registry["id"]: {given["timestamp"]: {"ver": "1.0", "value": {"accum": given["accum"]}}}}
    return credx.Presentation.load(given["presentation"]).verify(
        given["request"], [given["schema"]], [given["definition"]], [registry], entries
    )


with tempfile.TemporaryDirectory() as scratch:
    print(json.dumps(samples(scratch) if sys.argv[1] == "samples" else verify()))
