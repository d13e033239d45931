# Reads a list of folders, and prints what did-webvh makes of the log in each. It reads only those files.
import asyncio
import json
import sys
from pathlib import Path

from did_webvh.core.resolver import DidResolver, LocalHistoryResolver
from did_webvh.verify import WebvhVerifier


async def verdict(folder):
    log, witnesses = folder / "did.jsonl", folder / "did-witness.json"
    did = json.loads(log.read_text().strip().splitlines()[-1])["state"]["id"]
    source = LocalHistoryResolver(log, witnesses if witnesses.exists() else None)
    result = await DidResolver(WebvhVerifier()).resolve(did, source)
    if (result.resolution_metadata or {}).get("error"):
        return "refused"
    return result.document_metadata["versionId"]


print(json.dumps([asyncio.run(verdict(Path(folder))) for folder in json.load(sys.stdin)]))
