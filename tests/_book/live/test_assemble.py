import pytest

from so3lib._book.live.assemble import assemble


def write(folder, **sources):
    for name, source in sources.items():
        (folder / f"{name}.js").write_text(source + "\n", encoding="utf-8")


def test_a_shared_module_comes_once_and_before_its_importers(tmp_path):
    write(
        tmp_path,
        top='import { b } from "./middle.js";\nimport {\n  a,\n} from "./base.js";',
        middle='import { a } from "./base.js";\nexport function b() {}',
        base="export const a = 1;\nconst hidden = 2;",
    )
    script = assemble("top.js", folder=tmp_path)
    defined = [line.split('"')[1] for line in script.splitlines() if line.startswith("modules[")]
    assert defined == ["base.js", "middle.js", "top.js"]
    assert "return { a };" in script
    assert "import" not in script and "export" not in script


@pytest.mark.parametrize(
    "source",
    ["export default 1;", 'import * as all from "./a.js";', 'const end = "</SCRIPT>";'],
)
def test_what_cannot_be_inlined_is_refused(tmp_path, source):
    write(tmp_path, main=source)
    with pytest.raises(ValueError, match="main.js: cannot inline"):
        assemble("main.js", folder=tmp_path)


def test_a_circular_import_is_named(tmp_path):
    write(tmp_path, a='import { y } from "./b.js";', b='import { x } from "./a.js";')
    with pytest.raises(ValueError, match="a.js → b.js → a.js"):
        assemble("a.js", folder=tmp_path)
