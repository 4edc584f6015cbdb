"""The playground in Jupyter, where the kernel answers its questions."""

import json
from typing import Any

import anywidget
import traitlets

from ...instance import Instance
from .engine import answer
from .state import State, instance_of


class Playground(anywidget.AnyWidget):
    """Its traits and messages are JSON text, as front/jupyter.js explains."""

    state = traitlets.Unicode().tag(sync=True)
    settings = traitlets.Unicode().tag(sync=True)

    def __init__(self, module: str, state: State, settings: dict[str, Any]) -> None:
        self._esm = module
        super().__init__(state=json.dumps(state), settings=json.dumps(settings))
        self.on_msg(self._reply)

    @property
    def market(self) -> Instance:
        """The market as the reader has left it."""
        return instance_of(json.loads(self.state))

    def _reply(self, _widget: object, message: dict[str, str], _buffers: object) -> None:
        request = json.loads(message["json"])
        self.send({"json": json.dumps({"id": request["id"], "reply": answer(request)})})

    def __repr__(self) -> str:
        return f"Playground on: {self.market!r}"


class TaskWidget(Playground):
    """A chapter's task. Its front end differs, but it asks the kernel in the same way."""

    def __repr__(self) -> str:
        task = json.loads(self.settings)["task"]
        return f"Your turn: {task['title']}. {task['goal']}"
