"""The page's Python with no browser: actions go in as the script sends them, and the screen is searched."""

import json

from rmes_xl.page.session import Session


def elements(tree):
    if isinstance(tree, dict):
        yield tree
        for child in tree["children"]:
            yield from elements(child)


def words_of(tree):
    if isinstance(tree, dict):
        return " ".join(filter(None, map(words_of, tree["children"])))
    return tree or ""


class Desk:
    def __init__(self, language="en"):
        self.session, self.language = Session(), language
        self.do("language")

    def do(self, name, key="", *values, files=()):
        files = [{"path": str(path), "size": path.stat().st_size} for path in files]
        asked = {"do": name, "key": str(key), "values": values, "files": files, "language": self.language}
        self.reply = json.loads(self.session.act(json.dumps(asked)))
        assert "could not do that" not in self.refusal and "no pudo hacer eso" not in self.refusal, self.refusal
        return self

    def drop(self, *paths, use=""):
        return self.do("files", use, files=paths)

    def find(self, tag=None, **props):
        wanted = {name.rstrip("_").replace("_", "-"): value for name, value in props.items()}.items()
        return [e for e in elements(self.reply["screen"]) if tag in (None, e["tag"]) and wanted <= e["props"].items()]

    @property
    def text(self):
        return words_of(self.reply["screen"])

    @property
    def refusal(self):
        return " ".join(map(words_of, self.find(class_="refusal")))

    @property
    def step(self):
        return self.find("main")[0]["props"]["data-step"]

    @property
    def roles(self):
        """Of each column in turn."""
        return [control["props"]["value"] for control in self.find(data_do="role")]

    @property
    def tiles(self):
        return dict(zip(map(words_of, self.find("dt")), map(words_of, self.find("dd"))))
