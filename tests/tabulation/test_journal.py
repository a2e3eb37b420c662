"""A folder takes one sweep at a time, and no sweep loses the records of another."""

import errno
import os

import filelock
import pytest

import fekete_ref as fr
from fekete_ref.tabulation import generate, journal, quantities
from fekete_ref.tabulation.journal import JOURNAL, open_journal

SWEEP = {"n": [2, 3, 4], "eps": 1, "quantity": "points"}


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.fixture
def interrupted(tmp_path, monkeypatch):
    """A folder in which SWEEP has finished n = 4 and n = 3."""

    def until_the_last(job):
        if job[0][0].inputs["n"] == 2:
            raise KeyboardInterrupt
        return quantities.compute_lines(job)

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(generate, "compute_lines", until_the_last)
        fr.sweep_tables(tmp_path, **SWEEP)
    return tmp_path


def test_a_second_sweep_is_refused_while_the_first_runs(tmp_path, command):
    with open_journal(tmp_path, {"id"}, 50):
        done = command("tables generate --suite quick --jobs 1 --out", tmp_path)
        assert list(contents(tmp_path)) == [JOURNAL]
    assert done.status == 2
    assert "another sweep is running" in done.err


def test_a_lock_on_a_journal_that_was_just_removed_is_no_lock(tmp_path, monkeypatch):
    monkeypatch.setattr(
        filelock, "lock_descriptor", lambda *_, **__: not (tmp_path / JOURNAL).unlink()
    )
    with pytest.raises(fr.InputError, match="another sweep is running"):
        fr.sweep_tables(tmp_path, **SWEEP)


def test_a_file_system_without_locks_gets_a_notice(tmp_path, monkeypatch, caplog):
    def unsupported(*_, **__):
        raise OSError(errno.ENOLCK, os.strerror(errno.ENOLCK))

    monkeypatch.setattr(filelock, "lock_descriptor", unsupported)
    assert len(fr.sweep_tables(tmp_path, **SWEEP)) == 3
    assert "cannot be locked" in caplog.text


@pytest.mark.parametrize("change", [{"eps": 2}, {"n": [2, 3]}, {"digits": 20}])
@pytest.mark.parametrize("source", [journal.SOURCE_DIGEST, "another release"])
def test_an_interrupted_sweep_keeps_its_folder(interrupted, change, source, monkeypatch):
    before = contents(interrupted)
    monkeypatch.setattr(journal, "SOURCE_DIGEST", source)
    with pytest.raises(fr.InputError, match="another sweep that was interrupted"):
        fr.sweep_tables(interrupted, **SWEEP | change)
    assert contents(interrupted) == before


def test_a_journal_of_release_1_keeps_its_folder(tmp_path):
    (tmp_path / JOURNAL).write_text(f"\n{'0' * 64} points/fekete/n=9/eps=1/interval=-1:1 {{}}")
    with pytest.raises(fr.InputError, match="n=9"):
        fr.sweep_tables(tmp_path, **SWEEP)


def test_a_larger_sweep_takes_the_records_over(interrupted, command):
    done = command("tables sweep -n 2..5 --eps 1 --quantity points --jobs 1 --out", interrupted)
    assert "(2 from an earlier run)" in done.out
    assert sorted(contents(interrupted)) == ["manifest.json", "points.json"]


def test_a_journal_of_other_source_is_not_resumed(interrupted, monkeypatch, command):
    monkeypatch.setattr(journal, "SOURCE_DIGEST", "other")
    done = command("tables sweep -n 2..4 --eps 1 --quantity points --jobs 1 --out", interrupted)
    assert done.out == f"wrote 3 certified records to {interrupted}\n"


def test_what_a_later_run_leaves_out_of_an_ended_sweep_is_kept(tmp_path, caplog):
    # The Lebesgue constant at n = 3 is 1.25, a tie at two digits. The points there are certified.
    settings = {"family": "equispaced", "quantity": ["points", "lebesgue-polynomial"], "digits": 2}
    with pytest.raises(fr.UndecidedError):
        fr.sweep_tables(tmp_path, n=[2, 3], **settings)
    for _ in ("the run that leaves n = 3 out", "the same again"):
        assert len(fr.sweep_tables(tmp_path, n=2, **settings)) == 2
    assert "points/equispaced/n=3" in (tmp_path / JOURNAL).read_text()
    assert "keeps 1 record(s)" in caplog.text


def test_a_journal_is_no_licence_to_overwrite_a_file(interrupted):
    (interrupted / "points.json").write_text("mine")
    with pytest.raises(fr.InputError, match="would be overwritten"):
        fr.sweep_tables(interrupted, **SWEEP)


def test_a_run_that_stopped_before_its_manifest_is_mended(tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(journal.Journal, "mark_tabulated", lambda _: None)
        fr.sweep_tables(tmp_path, **SWEEP)
    (tmp_path / "manifest.json").unlink()
    assert len(fr.sweep_tables(tmp_path, **SWEEP)) == 3


def test_a_full_disk_stops_the_sweep_and_keeps_the_journal(interrupted, monkeypatch):
    before, write = (interrupted / JOURNAL).read_bytes(), os.write

    def filling(descriptor, content):
        if (interrupted / JOURNAL).stat().st_size > len(before):
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        return write(descriptor, content[:90])

    with monkeypatch.context() as patch, pytest.raises(fr.InputError, match="No space"):
        patch.setattr(os, "write", filling)
        fr.sweep_tables(interrupted, **SWEEP)
    assert (interrupted / JOURNAL).read_bytes().startswith(before)
    assert len(fr.sweep_tables(interrupted, **SWEEP)) == 3
