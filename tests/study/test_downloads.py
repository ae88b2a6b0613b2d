"""Downloads from a loopback server that misbehaves."""

import logging
import os
import signal
import socket
import subprocess
import sys
import threading
import traceback
from concurrent.futures import ThreadPoolExecutor
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace

import pooch
import pytest

import uniformchannel as uc
from uniformchannel._study.published import downloads, transfer

CHALEARN = "pacmateus/gc-pca-causality"
NAME = "causality/data/cefinal/train874.txt"
VALUES = b"0 1\n1 1\n1 0\n" * 200  # The real file has 2,400 bytes too.


def sending(body, length=None):
    def answer(request):
        request.send_response(200)
        if length:
            request.send_header("Content-Length", length)
        request.end_headers()
        request.wfile.write(body)

    return answer


@pytest.fixture
def mirror(monkeypatch, tmp_path):
    state = SimpleNamespace(answer=sending(VALUES), ended=threading.Event())

    class Handler(BaseHTTPRequestHandler):
        timeout = 1  # A TLS greeting may hold no line end, for which the server would wait.

        def do_GET(self):
            state.answer(self)

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as running:
        threading.Thread(target=running.serve_forever, args=(0.01,), daemon=True).start()
        state.host = f"127.0.0.1:{running.server_port}"
        monkeypatch.setenv("UNIFORMCHANNEL_MIRROR", f"http://{state.host}")
        monkeypatch.setenv("UNIFORMCHANNEL_CACHE", str(tmp_path))
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setattr(downloads, "_RETRIES", 0)
        yield state
        state.ended.set()
        running.shutdown()


def fetch(name=NAME):
    return downloads.Files(progress=False).one(CHALEARN, name)


def failure():
    """Return all that Python would print of the error, with any that are chained to it."""
    with pytest.raises(uc.InputError) as caught:
        fetch()
    return "".join(traceback.format_exception(caught.value, limit=0))


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        (sending(VALUES[:800]), "has 800 bytes in place of 2,400"),
        (sending(b""), "has 0 bytes in place of 2,400"),
        (sending(b"<html>Sign in</html>".ljust(2400)), "does not consist of numbers"),
        (sending(VALUES[:800], length=2400), "the transfer broke off"),
        (lambda request: None, "the transfer broke off"),
        (lambda request: request.send_error(503), "answered 503. Try again later"),
        (lambda request: request.send_error(401), "answered 401. Check UNIFORMCHANNEL_MIRROR"),
    ],
)
def test_a_bad_answer_is_explained_and_not_kept(mirror, tmp_path, answer, cause):
    mirror.answer = answer
    assert cause in failure()
    assert not [path for path in tmp_path.rglob("*") if path.is_file()]
    mirror.answer = sending(VALUES)
    assert fetch().read_bytes() == VALUES


@pytest.mark.parametrize("damaged", [VALUES[:800], b"<html>Sign in</html>", bytes(2400)], ids=len)
def test_a_bad_file_in_the_cache_is_fetched_again(mirror, damaged):
    fetch().write_bytes(damaged)
    assert fetch().read_bytes() == VALUES


def test_a_second_attempt_mends_a_broken_transfer(mirror, monkeypatch):
    monkeypatch.setattr(downloads, "_RETRIES", 1)
    answers = iter([sending(VALUES[:800]), sending(VALUES)])
    mirror.answer = lambda request: next(answers)(request)
    assert fetch().read_bytes() == VALUES


def test_a_local_copy_must_have_the_right_size(tmp_path):
    path, files = tmp_path / "train874.txt", downloads.Files(local=(tmp_path,))
    path.write_bytes(VALUES.replace(b"\n", b"\r\n"))
    assert files.one(CHALEARN, NAME) == path
    path.write_bytes(VALUES[:-4])
    with pytest.raises(uc.InputError, match="2,396 bytes in place of 2,400"):
        files.one(CHALEARN, NAME)


def test_every_pair_of_the_papers_first_table_has_a_size():
    assert len(downloads.registry()[CHALEARN]["size"]) == 112


@pytest.mark.parametrize(("umask", "mode"), [(0o022, 0o644), (0o002, 0o664), (0o077, 0o600)])
def test_files_follow_the_umask(mirror, umask, mode):
    before = os.umask(umask)
    try:
        assert fetch().stat().st_mode & 0o777 == mode
    finally:
        os.umask(before)


@pytest.mark.parametrize(
    ("address", "cause"),
    [
        ("http://me:hunter2@{}", "answered 404"),
        ("http://me:hunter2@hunter2@{}", "answered 404"),
        ("https://me:hunter2@{}", "TLS connection could not be made"),
        ("me:hunter2@{}", "malformed. Write UNIFORMCHANNEL_MIRROR"),
        ("htp://me:hunter2@{}", "malformed. Write UNIFORMCHANNEL_MIRROR"),
        ("http://me:hunter2@{}x", "malformed. Write UNIFORMCHANNEL_MIRROR"),
        ("{}", "malformed. Write UNIFORMCHANNEL_MIRROR"),
    ],
)
def test_a_wrong_mirror_is_explained_without_its_password(mirror, monkeypatch, address, cause):
    mirror.answer = lambda request: request.send_error(404)
    monkeypatch.setenv("UNIFORMCHANNEL_MIRROR", address.format(mirror.host))
    printed = failure()
    assert cause in printed and mirror.host in printed
    assert "hunter2" not in printed and "online" not in printed


def test_a_missing_certificate_bundle_is_named(mirror, monkeypatch, tmp_path):
    monkeypatch.setenv("UNIFORMCHANNEL_MIRROR", f"https://{mirror.host}")
    monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(tmp_path / "none.pem"))
    printed = failure()
    assert "none.pem" in printed and "REQUESTS_CA_BUNDLE" in printed
    assert "UNIFORMCHANNEL_CACHE" not in printed


def test_a_proxy_that_is_down_is_named_without_its_password(mirror, monkeypatch):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        monkeypatch.setenv("http_proxy", f"http://me:hunter2@127.0.0.1:{closed.getsockname()[1]}")
        monkeypatch.delenv("no_proxy")
        monkeypatch.delenv("NO_PROXY", raising=False)
        printed = failure()
    assert "the proxy could not be used" in printed and "hunter2" not in printed


@pytest.mark.parametrize("begin", [lambda request: None, sending(VALUES[:800], length=2400)])
def test_a_stalled_server_is_not_called_unreachable(mirror, monkeypatch, begin):
    monkeypatch.setattr(transfer, "_TIMEOUT_SECONDS", 0.3)
    mirror.answer = lambda request: (begin(request), mirror.ended.wait())
    assert "the server sent nothing" in failure()


def test_ctrl_c_does_not_wait_for_a_stalled_server(mirror):
    asked = threading.Event()
    mirror.answer = lambda request: (asked.set(), mirror.ended.wait())
    code = """
import signal, uniformchannel as uc
from uniformchannel._study.published import transfer
transfer._TIMEOUT_SECONDS = None  # so that nothing but the signal can end the download
signal.signal(signal.SIGINT, signal.default_int_handler)
uc.fetch_pairs("tuebingen")
"""
    with subprocess.Popen([sys.executable, "-c", code], stderr=subprocess.PIPE) as child:
        try:
            assert asked.wait(120)
            child.send_signal(signal.SIGINT)
            assert b"KeyboardInterrupt" in child.communicate(timeout=60)[1]
        finally:
            child.kill()


def test_overlapping_downloads_leave_the_logger_of_pooch_alone(mirror):
    logger, both, levels = pooch.get_logger(), threading.Barrier(2), []

    def answer(request):
        both.wait(60)
        levels.append(logger.level)
        sending(VALUES)(request)

    mirror.answer, before = answer, logger.level
    assert before < logging.WARNING
    with ThreadPoolExecutor(2) as pool:
        assert [path.read_bytes() for path in pool.map(fetch, [NAME, NAME])] == [VALUES] * 2
    assert [*levels, logger.level] == [before] * 3
