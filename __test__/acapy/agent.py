"""ACA-Py's own schemas, wallet and verifier, driven by one JSON call a line. Only its ledger is a stand-in."""
import asyncio
import base64
import copy
import json
import logging
import pathlib
import sys
from types import SimpleNamespace

import anoncreds
from acapy_agent.anoncreds.holder import AnonCredsHolder
from acapy_agent.anoncreds.models.credential_definition import CredDef
from acapy_agent.anoncreds.models.revocation import RevList, RevRegDef
from acapy_agent.anoncreds.models.schema import AnonCredsSchema
from acapy_agent.anoncreds.models.utils import get_requested_creds_from_proof_request_preview
from acapy_agent.anoncreds.registry import AnonCredsRegistry
from acapy_agent.anoncreds.util import indy_client_dir
from acapy_agent.anoncreds.verifier import AnonCredsVerifier
from acapy_agent.askar.profile_anon import AskarAnonProfileManager
from acapy_agent.config.injection_context import InjectionContext
from acapy_agent.messaging.util import encode
from acapy_agent.protocols.issue_credential.v2_0 import message_types as issuing
from acapy_agent.protocols.issue_credential.v2_0.formats.anoncreds.handler import AnonCredsCredFormatHandler
from acapy_agent.protocols.issue_credential.v2_0.formats.indy.handler import IndyCredFormatHandler
from acapy_agent.protocols.present_proof.anoncreds.pres_exch_handler import AnonCredsPresExchHandler
from acapy_agent.protocols.present_proof.v2_0 import message_types as proving
from acapy_agent.protocols.present_proof.v2_0.formats.anoncreds.handler import AnonCredsPresExchangeHandler
from acapy_agent.protocols.present_proof.v2_0.formats.indy.handler import IndyPresExchangeHandler

ISSUING = {"anoncreds": AnonCredsCredFormatHandler, "indy": IndyCredFormatHandler}
PROVING = {"anoncreds": AnonCredsPresExchangeHandler, "indy": IndyPresExchangeHandler}
MESSAGES = {
    "offer": (ISSUING, issuing.CRED_20_OFFER),
    "credential request": (ISSUING, issuing.CRED_20_REQUEST),
    "credential": (ISSUING, issuing.CRED_20_ISSUE),
    "presentation request": (PROVING, proving.PRES_20_REQUEST),
    "presentation": (PROVING, proving.PRES_20),
}


class Ledger(AnonCredsRegistry):
    """Serves what `MemoryLedger.fromJSON` takes, through ACA-Py's models."""

    objects = {}

    async def get_schema(self, _profile, schema_id):
        return SimpleNamespace(schema=AnonCredsSchema.deserialize(self.objects["schemas"][schema_id]))

    async def get_schema_info_by_id(self, profile, schema_id):
        return (await self.get_schema(profile, schema_id)).schema

    async def get_credential_definition(self, _profile, definition_id):
        definition = self.objects["credentialDefinitions"][definition_id]
        return SimpleNamespace(credential_definition=CredDef.deserialize(definition))

    async def get_revocation_registry_definition(self, _profile, registry_id):
        registry = self.objects["revocationRegistryDefinitions"][registry_id]
        return SimpleNamespace(revocation_registry=RevRegDef.deserialize(registry))

    async def get_revocation_list(self, _profile, registry_id, timestamp_from=None, timestamp_to=None):
        own = [one for one in self.objects["revocationStatusLists"] if one["revRegDefId"] == registry_id]
        in_force = [one for one in own if one["timestamp"] <= timestamp_to][-1]
        return SimpleNamespace(revocation_list=RevList.deserialize(in_force))


class Agent:
    """Each method is a call."""

    def __init__(self, profile):
        self.profile, self.ledger, self.holder = profile, Ledger(), AnonCredsHolder(profile)
        profile.context.injector.bind_instance(AnonCredsRegistry, self.ledger)

    async def publish(self, objects):
        self.ledger.objects = objects
        for name, text in objects.get("tails", {}).items():
            pathlib.Path(indy_client_dir("tails", create=True), name).write_bytes(base64.b64decode(text))

    async def load(self, kind, message, format="anoncreds"):
        handlers, message_type = MESSAGES[kind]
        handlers[format].validate_fields(message_type, message)

    async def request(self, offer):
        found = await self.ledger.get_credential_definition(self.profile, offer["cred_def_id"])
        made = await self.holder.create_credential_request(offer, found.credential_definition, "holder")
        return dict(zip(("request", "metadata"), map(json.loads, made)))

    async def accept(self, credential, metadata):
        objects = self.ledger.objects
        return await self.holder.store_credential(
            objects["credentialDefinitions"][credential["cred_def_id"]],
            credential,
            metadata,
            rev_reg_def=objects["revocationRegistryDefinitions"].get(credential.get("rev_reg_id")),
        )

    async def present(self, request, choices=None):
        """Without `choices`, the wallet picks as it does when it answers by itself."""
        choices = choices or await get_requested_creds_from_proof_request_preview(request, holder=self.holder)
        record = SimpleNamespace(get_ac_proof_request=lambda: request)
        return await AnonCredsPresExchHandler(self.profile).return_presentation(record, choices)

    async def verify(self, request, presentation):
        verifier = AnonCredsVerifier(self.profile)
        objects = await verifier.process_pres_identifiers(presentation["identifiers"])
        verified, messages = await verifier.verify_presentation(copy.deepcopy(request), presentation, *objects)
        return {"verified": verified, "messages": "\n".join(messages)}

    # ACA-Py's issuer keeps its keys in a wallet and writes to a ledger, so these make its calls to the library.

    async def offer(self, schemaId, definitionId, keyProof):
        return anoncreds.CredentialOffer.create(schemaId, definitionId, keyProof).to_dict()

    async def issue(self, definition, privateKey, offer, request, values, place=None):
        config = place and anoncreds.CredentialRevocationConfig(
            anoncreds.RevocationRegistryDefinition.load(place["registry"]),
            anoncreds.RevocationRegistryDefinitionPrivate.load(place["privateKey"]),
            anoncreds.RevocationStatusList.load(place["list"]),
            place["index"],
        )
        encoded = {name: encode(raw) for name, raw in values.items()}
        return anoncreds.Credential.create(definition, privateKey, offer, request, values, encoded, config).to_dict()

    async def revoke(self, definition, registry, privateKey, list, index, timestamp):
        before = anoncreds.RevocationStatusList.load(list)
        keys = (
            anoncreds.CredentialDefinition.load(definition),
            anoncreds.RevocationRegistryDefinition.load(registry),
            anoncreds.RevocationRegistryDefinitionPrivate.load(privateKey),
        )
        return before.update(*keys, None, [index], timestamp).to_dict()


async def main():
    logging.disable(logging.CRITICAL)
    context = InjectionContext(settings={"wallet.type": "askar-anoncreds"})
    key = await AskarAnonProfileManager.generate_store_key()
    wallet = {"name": "test", "key": key, "key_derivation_method": "RAW", "test": True}
    profile = await AskarAnonProfileManager().provision(context, wallet)
    agent = Agent(profile)
    for line in sys.stdin:
        method, arguments = json.loads(line)
        try:
            answer = {"result": await getattr(agent, method)(**arguments)}
        except Exception as error:
            answer = {"error": f"{method}: {error!r} {error.__cause__ or ''}"}
        print(json.dumps(answer), flush=True)
    await profile.close()


asyncio.run(main())
