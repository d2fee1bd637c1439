"""Built-in scenes, Open and Save."""

from functools import partial
from typing import Any

import ipywidgets as widgets

from .. import page
from ..state import files
from ..state.starts import BUILT_IN
from .panel import Panel, Widget, row, styled


class FilesPanel(Panel):
    def build(self) -> list[Widget]:
        self._shelf = files.Shelf()
        self._name = widgets.Text("deployment.json", description="File name")
        self._download = styled(widgets.HTML(), "hidden")
        self._uploads = widgets.HBox([self._new_upload()])
        scenes = widgets.Dropdown(
            description="Built-in scene", options=[("choose…", ""), *zip(BUILT_IN, BUILT_IN, strict=True)]
        )
        note = "Open takes a deployment or a floor plan. Undo brings back what was here."
        return [
            self.field(scenes, lambda: "", lambda name: self.bench.open(BUILT_IN[name]()) if name else None),
            self._name,
            row(self._uploads, self.button("Save", self._save, "save", "Download it, and keep a copy here")),
            self.text(lambda: note, "note"),
            self.text(self._import_notes),
            self._download,
        ]

    def _import_notes(self) -> str:
        """What was guessed and skipped, if the scene came from a floor plan."""
        source = self.draft.scene.source
        return "<br>".join(map(page.as_text, source.notes if source else ()))

    def _new_upload(self) -> Widget:
        upload = widgets.FileUpload(
            description="Open", multiple=True, tooltip="Open a file from your computer"
        )
        upload.observe(lambda change: self.frames.post(partial(self._open, change.new)), "value")
        return styled(upload, "icon", "icon-open")

    def _open(self, uploaded: Any) -> None:
        # A new button forgets the file: it shows no count, and takes the same file again.
        (used,), self._uploads.children = self._uploads.children, [self._new_upload()]
        used.close()
        loaded, warnings = files.load_uploaded({file["name"]: bytes(file["content"]) for file in uploaded})
        self.bench.open(loaded)
        self.bench.say(" ".join([f"Opened {uploaded[0]['name']}.", *warnings]), is_error=bool(warnings))

    def _save(self) -> None:
        name = files.file_name(self._name.value)
        data = files.encoded(self.draft.deployment, name)
        self._download.value = page.download(name, data)
        try:
            self.bench.say(f"Downloaded {name}, and saved it here as {self._shelf.keep(name, data).name}.")
        except OSError as error:
            raise ValueError(f"{name} was downloaded, but no copy is kept here: {error}") from None
