"""A place to drop files or folders, which travel over the visitor's own websocket."""

import base64
from collections.abc import Callable
from typing import Any, ClassVar

import param
from panel.custom import JSComponent

from ...analysis.checks import InputError
from ...data_catalog.uploads import MAX_FILES, Upload
from .. import theme


class DropZone(JSComponent):
    """The browser first announces names and sizes, so that the limits are checked before any byte is sent.

    Then the server asks for one piece at a time and writes it to disk. Panel's own inputs hold whole files in
    memory, and lose the folders that name the pairs of several formats.
    """

    heading = param.String()
    hint = param.String()
    many = param.Boolean()
    most_files = param.Integer(default=MAX_FILES)

    _stylesheets: ClassVar = [
        f"""
        .zone {{ border: 2px dashed {theme.OUTLINE}; border-radius: 6px; padding: 10px; text-align: center;
                font: 12.5px/1.4 {theme.FONT}; color: {theme.MUTED}; background: {theme.TINT}; }}
        .zone.over {{ border-color: {theme.LINK}; background: {theme.CHOSEN}; }}
        b {{ display: block; font-size: 14px; color: {theme.TEXT}; }}
        button {{ font: inherit; color: {theme.LINK}; background: {theme.PAPER};
            border: 1px solid {theme.OUTLINE}; cursor: pointer;
                 border-radius: 4px; padding: 3px 8px; margin: 6px 3px; }}
        """
    ]
    _esm = """
    const PIECE = 2 ** 21

    async function gather(entry, found, most) {
      if (entry.isFile) {
        return found.push([entry.fullPath.slice(1), await new Promise((ok, fail) => entry.file(ok, fail))])
      }
      const reader = entry.createReader()
      for (let batch; (batch = await new Promise((ok, fail) => reader.readEntries(ok, fail))).length; ) {
        for (const child of batch) if (found.length <= most) await gather(child, found, most)
        if (found.length > most) return
      }
    }

    export function render({model}) {
      const zone = document.createElement("div")
      const add = (tag, fields) => zone.appendChild(Object.assign(document.createElement(tag), fields))
      let content, turn = 0
      const announce = files => {
        files = files.slice(0, model.most_files + 1)
        content = new Blob(files.map(([, file]) => file))
        model.send_msg({turn: ++turn, files: files.map(([name, file]) => [name, file.size])})
      }
      model.on("msg:custom", wanted => {
        if (wanted.turn != turn) return
        const reader = new FileReader(), send = piece => model.send_msg({turn: wanted.turn, piece})
        reader.onload = () => send(reader.result.split(",").pop())
        reader.onerror = () => send("")
        reader.readAsDataURL(content.slice(wanted.start, wanted.start + PIECE))
      })

      zone.className = "zone"
      add("b", {textContent: model.heading})
      for (const label of model.many ? ["Choose files", "Choose a folder"] : ["Choose a file"]) {
        const webkitdirectory = label.endsWith("folder")
        const input = add("input", {type: "file", hidden: true, multiple: model.many, webkitdirectory})
        input.onchange = () => {
          const files = [...input.files].map(file => [file.webkitRelativePath || file.name, file])
          if (files.length) announce(files)
          input.value = ""
        }
        add("button", {textContent: label, onclick: () => input.click()})
      }
      add("div", {textContent: model.hint})
      // The zone for many files takes a drop anywhere on the page that the other zone does not.
      const listening = new AbortController()
      model.on("remove", () => listening.abort())
      const listen = (name, act) => (model.many ? document : zone).addEventListener(name, event => {
        if (!event.dataTransfer?.types.includes("Files")) return
        event.preventDefault()
        event.stopPropagation()
        zone.classList.toggle("over", name == "dragover")
        act?.(event)
      }, {signal: listening.signal})
      listen("dragover")
      listen("dragleave")
      listen("drop", async event => {
        const items = [...event.dataTransfer.items].filter(item => item.kind == "file"), found = []
        for (const [entry, file] of items.map(item => [item.webkitGetAsEntry(), item.getAsFile()])) {
          entry ? await gather(entry, found, model.most_files) : found.push([file.name, file])
        }
        announce(found)
      })
      return zone
    }
    """

    def __init__(
        self,
        on_progress: Callable[[str, float | None], None],
        on_refusal: Callable[[Exception], None],
        on_upload: Callable[[Upload], None],
        **params: Any,
    ) -> None:
        super().__init__(sizing_mode="stretch_width", margin=(6, 12), **params)
        self._on_progress, self._on_refusal, self._on_upload = on_progress, on_refusal, on_upload
        self._arriving: Upload | None = None
        self._turn = None

    @property
    def busy(self) -> bool:
        return self._arriving is not None

    def cancel(self) -> None:
        self._arriving = None
        self._on_progress("Uploading", None)

    def _handle_msg(self, data: Any) -> None:
        try:
            if "files" in data:
                self._turn = data["turn"]
                self._arriving = Upload([(str(name), int(size)) for name, size in data["files"]])
            elif self._arriving and data["turn"] == self._turn:
                self._arriving.receive(base64.b64decode(data["piece"]))
            else:
                return
        except InputError as error:
            self.cancel()
            self._on_refusal(error)
            return
        upload = self._arriving
        if upload.received < upload.size:
            self._on_progress("Uploading", upload.received / upload.size)
            self._send_msg({"turn": self._turn, "start": upload.received})
        else:
            self.cancel()
            self._on_upload(upload)
