"""What `so3lib lab` adds to Jupyter's server: a short greeting, and figures with no kernel."""

import logging
from typing import Any

from jupyter_server.serverapp import ServerApp
from jupyter_server.services.contents.largefilemanager import AsyncLargeFileManager

from so3lib._book.notebooks.code import drop_widgets

# Jupyter's own greeting, and a complaint of Tornado's about one of Jupyter's defaults.
_NOT_SHOWN = ("To access the server", "websocket_ping_timeout")


class Contents(AsyncLargeFileManager):
    """A saved widget dies with its kernel, and JupyterLab would show an error in its place."""

    async def get(self, path: str, *arguments: Any, **options: Any) -> Any:
        model = await super().get(path, *arguments, **options)
        if model["type"] == "notebook" and model["content"]:
            sessions = self.parent.session_manager  # type: ignore[union-attr]
            if not await sessions.session_exists(model["path"]):
                for cell in model["content"]["cells"]:
                    drop_widgets(cell)
        return model


def _load_jupyter_server_extension(server: ServerApp) -> None:
    def greet() -> None:
        address = server.display_url.split()[0]
        print(f"\nThe notebooks are at\n\n    {address}\n\nPress Ctrl-C twice to stop.", flush=True)

    for log in (server.log, logging.getLogger("tornado.general")):
        log.addFilter(lambda record: not any(words in str(record.msg) for words in _NOT_SHOWN))
    server.io_loop.add_callback(greet)


def _jupyter_server_extension_points() -> list[dict[str, str]]:
    return [{"module": __name__}]
