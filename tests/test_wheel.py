import shutil
import subprocess
import sys
import zipfile

from annuitas.store.catalog import built_in_index
from tests.support.service import ROOT, environment


def test_the_wheel_has_its_migrations_and_data_outside_the_checkout(tmp_path, sqlite_url):
    build = [sys.executable, "-m", "hatchling", "build", "--target", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    [wheel] = tmp_path.glob("*.whl")
    shutil.unpack_archive(wheel, tmp_path / "site", "zip")
    with zipfile.ZipFile(wheel) as archive:
        shipped = set(archive.namelist())
    sources = [path for path in (ROOT / "app").rglob("*.*") if "__pycache__" not in path.parts]
    assert {str(path.relative_to(ROOT / "app")) for path in sources} <= shipped

    variables = environment(sqlite_url) | {"PYTHONPATH": str(tmp_path / "site")}

    def run(*arguments):
        options = {"cwd": tmp_path, "env": variables, "text": True}
        return subprocess.check_output([sys.executable, *arguments], **options)

    assert str(tmp_path) in run("-c", "import annuitas; print(annuitas.__file__)")
    run("-m", "annuitas", "migrate")
    assert (tmp_path / "db.sqlite").exists()
    fetch = "from annuitas.store.catalog import built_in_index as b; print(len(b()))"
    assert int(run("-c", fetch)) == len(built_in_index())
