"""The page's addresses."""

import mimetypes
from contextlib import suppress
from importlib.resources import files
from pathlib import Path

from pydantic import ValidationError
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import FileResponse, HTMLResponse, JSONResponse, Response
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles

from airshed.app import screens
from airshed.app.actions import Actions, Asked, listing, study_file
from airshed.app.folder import INPUTS, RESULTS, SIDECAR, OutsideError, inside, receive
from airshed.app.worker import Worker
from airshed.errors import InputError
from airshed.outputs.inputs.study_edits import open_study
from airshed.readers.files import limited
from airshed.settings import Limits

_SCREENS = ("files", "check", "explore", "finish")
_SERVED = ("report.docx", "report.html", "map.html")
# A result's own scripts and links work, but it can send no request, form or window to the page.
_SANDBOX = (
    "sandbox allow-scripts allow-same-origin allow-downloads; default-src 'unsafe-inline' data:"
)


def make_app(root: Path, worker: Worker) -> Starlette:
    """The application, which must be put behind a `Guard`."""
    actions = Actions(root, worker)
    mimetypes.add_type("text/javascript", ".js")  # Windows' registry can say otherwise
    mimetypes.add_type("text/css", ".css")

    def start(request: Request) -> Response:
        town, studies = request.query_params.get("town", ""), listing(root, root)
        return HTMLResponse(screens.draw("start", root=root, studies=studies, town=town))

    def screen(request: Request) -> Response:
        if (name := request.path_params["name"]) not in _SCREENS:
            raise HTTPException(404)
        return HTMLResponse(screens.draw(name, study=request.query_params.get("study")))

    async def do(request: Request) -> Response:
        name = request.path_params["action"]
        if name.startswith("_") or not hasattr(actions, name):
            raise HTTPException(404)
        try:
            asked = Asked.model_validate_json(await request.body())
        except ValidationError:
            raise HTTPException(400) from None
        return JSONResponse(await run_in_threadpool(getattr(actions, name), asked))

    async def upload(request: Request) -> Response:
        given, limits = request.query_params, Limits()
        if "study" in given:
            folder = (file := study_file(root, given["study"])).parent
            with suppress(ValidationError):
                limits = Limits.model_validate(open_study(file)[0].get("limits", {}))
        else:
            folder = inside(root, given.get("folder", ""))
        inputs = inside(root, folder / INPUTS)
        with limited(limits):
            path = await receive(inputs, given.get("name", ""), request.stream())
        name = f"{INPUTS}/{path.relative_to(inputs).as_posix()}"
        return JSONResponse({"name": name, "is_part": bool(SIDECAR.search(name))})

    def result(request: Request) -> Response:
        name, file = request.path_params["name"], study_file(root, request.path_params["study"])
        path = inside(root, name, file.parent / RESULTS)
        if name not in _SERVED or not path.is_file():
            raise HTTPException(404)
        saved_as = f"{file.parent.name} {name}" if path.suffix == ".docx" else None
        return FileResponse(path, headers={"Content-Security-Policy": _SANDBOX}, filename=saved_as)

    names = str(files("airshed.outputs.web_map") / "names.js")
    routes = [
        Route("/", start),
        Route("/do/{action}", do, methods=["POST"]),
        Route("/upload", upload, methods=["PUT"]),
        Route("/results/{study:path}/{name}", result),
        Route("/names.js", lambda request: FileResponse(names)),
        Mount("/static", StaticFiles(packages=[("airshed.app", "static")])),
        Mount("/leaflet", StaticFiles(packages=[("xstatic.pkg.leaflet", "data")])),
        Route("/{name}", screen),
    ]
    handlers = dict.fromkeys([InputError, OSError, ClientDisconnect], _refusal)
    return Starlette(routes=routes, exception_handlers=handlers)


def _refusal(request: Request, error: Exception) -> Response:
    if not isinstance(error, InputError):
        reason = getattr(error, "strerror", None) or "it was cut short"
        remedy = "Check that the folder can be written to, and that its disk has space."
        error = InputError(f"That could not be done ({reason}).", remedy)
    problems = [screens.told(problem) for problem in error.problems]
    return JSONResponse({"problems": problems}, 403 if isinstance(error, OutsideError) else 422)
