"""What the page may ask for. No request names a file, a folder or a plugin."""

import asyncio
import json
import re
import shutil
from collections.abc import Callable, Sequence
from difflib import unified_diff
from importlib.resources import files
from pathlib import Path
from secrets import token_hex
from typing import Any

from aiohttp import web
from aiohttp.typedefs import Handler
from attrs import asdict

from turbodesign.base.errors import InputError, TurbodesignError
from turbodesign.base.findings import Table
from turbodesign.cli.compare import differences, own_warnings
from turbodesign.cli.serve.editing import read
from turbodesign.cli.serve.form import change, form_of
from turbodesign.cli.serve.guard import MOST_REQUEST_BYTES, add_headers, guard
from turbodesign.cli.serve.lanes import Lane
from turbodesign.cli.serve.problems import Event, problems
from turbodesign.cli.serve.store import Conflict, Store
from turbodesign.host.plugins import Host, PluginFile

_TYPES = {"html": "text/html", "css": "text/css", "js": "text/javascript"}
_LONG_TEXT = 20_000
_MOST_KEPT = 16  # of recent results, and of pinned ones
# Seconds. Loading a fluid cannot be interrupted, and would only start again in a new process.
_LIVE_PATIENCE, _JOB_PATIENCE = 10.0, 2.0


class Server:
    """Designs follow the typing in the lane `live`, so that a long job in `jobs` never holds them up."""

    def __init__(self, store: Store, host: Host, plugins: Sequence[PluginFile], scratch: Path) -> None:
        self._store, self._host, self._scratch = store, host, scratch
        self.live = Lane(store.path, plugins, scratch, _LIVE_PATIENCE)
        self.jobs = Lane(store.path, plugins, scratch, _JOB_PATIENCE)
        self._assets = _assets()
        self._results: dict[str, Any] = {}
        self._pinned: dict[str, Any] = {}
        self._downloads: dict[str, Path] = {}

    def application(self, port: int, token: str) -> web.Application:
        app = web.Application(middlewares=[guard(port, token), _told], client_max_size=MOST_REQUEST_BYTES)
        app.on_response_prepare.append(add_headers)
        asked = ("file", "form", "edit", "design", "job", "cancel", "pin", "compare", "save", "copy")
        app.add_routes(web.post(f"/{token}/{name}", getattr(self, f"_{name}")) for name in asked)
        app.router.add_get(f"/{token}/download/{{name}}", self._download)
        app.router.add_get(f"/{token}/{{name:[^/]*}}", self._asset)
        app.router.add_get(f"/{token}", _to_page)
        return app

    async def _asset(self, request: web.Request) -> web.Response:
        if (name := request.match_info["name"] or "index.html") not in self._assets:
            raise web.HTTPNotFound
        return web.Response(text=self._assets[name], content_type=_TYPES[name.rpartition(".")[2]])

    async def _file(self, request: web.Request) -> web.Response:
        await _fields(request)
        now = self._store.read()
        return web.json_response({"name": self._store.path.name, "text": now.text, "version": now.version})

    async def _form(self, request: web.Request) -> web.Response:
        (text,) = await _fields(request, "text")
        return web.json_response(await _in_time(text, lambda: self._with_form(text)))

    async def _edit(self, request: web.Request) -> web.StreamResponse:
        """The new text and form; then, unless that text is the one that the page has `now`, its design."""
        page, now, text, key, action, value = await _fields(
            request, "page", "now", "text", "key", "action", "value"
        )

        def edited() -> Event:
            changed, note = change(text, self._host, key, action, value)
            return self._with_form(changed) | {"event": "edited", "note": note}

        answer = await _in_time(text, edited)
        if answer["text"] == now:
            return web.json_response(answer)
        return await self._stream(request, self.live, page, {"text": answer["text"], "kind": "new"}, answer)

    def _with_form(self, text: str) -> Event:
        document = read(text)
        lines = {key: int(place.rpartition(":")[2]) for key, place in document.places.items()}
        return {"text": text, "form": form_of(document.data, self._host).shown(), "lines": lines}

    async def _design(self, request: web.Request) -> web.StreamResponse:
        page, text, kind = await _fields(request, "page", "text", "kind")
        return await self._stream(
            request, self.live, page, {"text": text, "kind": _one_of(kind, "new", "resume")}
        )

    async def _job(self, request: web.Request) -> web.StreamResponse:
        page, text, kind = await _fields(request, "page", "text", "kind")
        folder = self._scratch / token_hex(8)
        task = {"text": text, "kind": _one_of(kind, "analyses", "step", "report"), "folder": str(folder)}
        try:
            return await self._stream(request, self.jobs, page, task)
        finally:
            shutil.rmtree(folder, ignore_errors=True)

    async def _cancel(self, request: web.Request) -> web.Response:
        page, lane = await _fields(request, "page", "lane")
        (self.live if _one_of(lane, "design", "job") == "design" else self.jobs).cancel(page)
        return web.json_response({})

    async def _stream(
        self, request: web.Request, lane: Lane, page: str, task: Event, first: Event | None = None
    ) -> web.StreamResponse:
        response = web.StreamResponse(headers={"Content-Type": "application/x-ndjson"})

        async def tell(event: Event) -> bool:
            try:
                await response.prepare(request)
                await response.write(json.dumps(self._kept(event)).encode() + b"\n")
            except ConnectionError:
                return False
            return True

        if first:
            await tell(first)
        await lane.run(page, task, tell)
        return response

    def _kept(self, event: Event) -> Event:
        """Results and files stay here, and the page gets a name for them."""
        name = token_hex(8)
        if event["event"] == "data":
            _keep(self._results, name, event["data"])
            return {"event": "data", "id": name}
        if event["event"] == "file":
            made = Path(event["path"])
            for old in _keep(self._downloads, name, made.rename(self._scratch / name)):
                old.unlink(missing_ok=True)
            return {"event": "file", "id": name, "name": self._store.path.stem + made.suffix}
        return event

    async def _download(self, request: web.Request) -> web.FileResponse:
        if not (path := self._downloads.get(request.match_info["name"])):
            raise web.HTTPNotFound(text="This file is no longer kept. Ask for it again on the page.")
        headers = {"Content-Type": "application/octet-stream", "Content-Disposition": "attachment"}
        return web.FileResponse(path, headers=headers)

    def _result(self, name: str) -> Any:
        if not (found := self._pinned.get(name) or self._results.get(name)):
            raise InputError("That design is no longer kept. Change a value, and pin it again.")
        return found

    async def _pin(self, request: web.Request) -> web.Response:
        (name,) = await _fields(request, "id")
        _keep(self._pinned, name, self._result(name))
        return web.json_response({})

    async def _compare(self, request: web.Request) -> web.Response:
        *names, scope = await _fields(request, "a", "b", "scope")
        a, b = map(self._result, names)
        parts = await asyncio.to_thread(list, differences(a, b, self._host, scope == "all", "“Every result”"))
        for letter, own, other in (("A", a, b), ("B", b, a)):
            lines = [[notice.code, notice.text] for notice in own_warnings(own, other)]
            parts += [Table(f"Warnings in {letter} only", lines)] * bool(lines)
        return web.json_response({"parts": [asdict(p) if isinstance(p, Table) else p for p in parts]})

    async def _save(self, request: web.Request) -> web.Response:
        text, version = await _fields(request, "text", "version")
        try:
            saved = await asyncio.to_thread(self._store.save, text, version)
        except Conflict as conflict:
            theirs = conflict.now.text
            lines = unified_diff(
                theirs.split("\n"), text.split("\n"), "on disk", "this page", n=0, lineterm=""
            )
            told = {"text": theirs, "version": conflict.now.version, "difference": list(lines)}
            return web.json_response({"conflict": told})
        return web.json_response({"version": saved.version})

    async def _copy(self, request: web.Request) -> web.Response:
        (text,) = await _fields(request, "text")
        return web.json_response({"name": await asyncio.to_thread(self._store.save_copy, text)})


@web.middleware
async def _told(request: web.Request, handler: Handler) -> web.StreamResponse:
    """A user's mistake is an ordinary answer to a sound request."""
    try:
        return await handler(request)
    except (web.HTTPException, ConnectionError):
        raise
    except Exception as error:
        return web.json_response(problems(error), status=200 if isinstance(error, TurbodesignError) else 500)


async def _in_time(text: str, work: Callable[[], Event]) -> Event:
    """A long text is read on a thread. For a usual one, waking the thread would take longer than the work."""
    return await asyncio.to_thread(work) if len(text) > _LONG_TEXT else work()


async def _to_page(request: web.Request) -> web.Response:
    raise web.HTTPFound(f"{request.path}/")


async def _fields(request: web.Request, *names: str) -> list[str]:
    """The texts of these names in the request's JSON, which may hold nothing else."""
    if request.content_type != "application/json":
        raise web.HTTPUnsupportedMediaType(text="Send application/json.")
    try:
        body = json.loads(await request.read())
    except (ValueError, RecursionError):
        body = None
    if not (
        isinstance(body, dict)
        and body.keys() == set(names)
        and all(isinstance(v, str) for v in body.values())
    ):
        raise web.HTTPBadRequest(
            text=f"Send a JSON object of these texts, and no others: {', '.join(names)}."
        )
    return [re.sub("[\ud800-\udfff]", "\ufffd", re.sub("\r\n?", "\n", body[name])) for name in names]


def _one_of(word: str, *known: str) -> str:
    if word not in known:
        raise web.HTTPBadRequest(text=f"Ask for one of {', '.join(known)}.")
    return word


def _keep(kept: dict[str, Any], name: str, value: Any) -> list[Any]:
    """Returns the oldest, which made way."""
    kept[name] = value
    return [kept.pop(old) for old in list(kept)[:-_MOST_KEPT]]


def _assets() -> dict[str, str]:
    """All that is ever served from disk, by name. The 3D view is the report's."""
    report = files("turbodesign.export.report")
    own = (item for item in (files(__package__) / "page").iterdir() if item.name.rpartition(".")[2] in _TYPES)
    found = {item.name: item.read_text("utf-8") for item in (*own, report / "viewer.js")}
    viewer = (report / "viewer.html").read_text("utf-8")
    return found | {"index.html": found["index.html"].replace("<!-- viewer.html -->", viewer)}
