"""What is expected of any Python package: errors, signals, threads, forks, notebooks, imports."""

import importlib.metadata
import inspect
import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
import threading
import time

import implicitize
import numpy as np
import pytest
from implicitize import InputError


def test_errors_carry_the_place(tmp_path):
    with pytest.raises(ValueError) as caught:
        implicitize.equation("t^2", "t + * 3")
    error = pickle.loads(pickle.dumps(caught.value))
    assert (type(error), error.line, error.column) == (InputError, 2, 5)

    with pytest.raises(implicitize.NoAnswerError, match=r"implicitize\.ideal"):
        implicitize.equation("t, t^2, t^3")
    (tmp_path / "bad.step").write_text("ISO-10303-21;\nHEADER;")
    loaders = [implicitize.Solid.read, implicitize.Model.read, implicitize.Field.load]
    for load in [*loaders, implicitize.Equation.load, implicitize.Approximation.load]:
        with pytest.raises(InputError, match=r"bad\.step") as caught:
            load(tmp_path / "bad.step")
        assert caught.value.file == str(tmp_path / "bad.step")
        with pytest.raises(FileNotFoundError, match="missing"):
            load(tmp_path / "missing")


@pytest.mark.parametrize(
    "points",
    [[1, 2, 3, 4], 5.0, [[1, 2, 3], [1]], "abc", [1j, 0, 0], [[0, 0, 0], [0, np.nan, 0]]]
    + [[np.inf, 0, 0], [None] * 3],
)
def test_bad_points_raise(block, points):
    surface = implicitize.approximate("s, t, s t", domain=[(0, 1), (0, 1)])
    calls = [block.contains, block.distance, block.nearest, block.body_at, surface.locate]
    calls += [block.field(1), implicitize.equation("s, t, s t"), surface.pieces[0], surface.invert]
    for call in [*calls, lambda origins: block.first_hit(origins, [1, 0, 0])]:
        with pytest.raises(InputError):
            call(points)


def test_bad_arguments_raise(block):
    for call in [
        lambda: block.grid(-1),
        lambda: block.grid(2),
        lambda: block.grid(100_000),
        lambda: block.grid(8, bounds=[[1] * 3, [0] * 3]),
        lambda: block.intersect([0, 0, 0], [0, 0, 0]),
        lambda: block.intersect(np.ones((2, 3)), np.ones((3, 3))),
        lambda: block.plot(size=1),
        lambda: block.field(-1),
        lambda: implicitize.equation(),
        lambda: implicitize.equation("t, t", method="guess"),
        lambda: implicitize.equation("t, t", seed=-1),
        lambda: implicitize.equation(np.ones((3, 5))),
        lambda: implicitize.NurbsCurve(np.empty((0, 2))),
        lambda: implicitize.NurbsCurve([[0, 0], [1, np.nan]]),
        lambda: implicitize.NurbsCurve([[0, 0], [1, 1]])(2.0),
        lambda: implicitize.NurbsSurface(np.ones((2, 2, 3)), weights=np.ones((3, 2))),
        lambda: implicitize.approximate([[0, 0], [1, 1]], float("nan")),
        lambda: implicitize.set_threads(10**6),
    ]:
        with pytest.raises(implicitize.Error):
            call()
    with pytest.raises(TypeError, match="exakt"):
        implicitize.equation("t, t", exakt=True)


def long_calls(bracket):
    """Each takes ten seconds or more."""
    rng = np.random.default_rng(0)
    points = rng.uniform(*bracket.bounds, (8_000_000, 3))
    dense = implicitize.Polynomial("xyz", {(i, j, 9): 1.0 for i in range(50) for j in range(50)})
    return [
        lambda **options: bracket.grid(700, **options),
        lambda **options: bracket.nearest(points, **options),
        lambda **options: implicitize.equation(rng.random((6, 7, 3)), exact=True, **options),
        lambda: dense(points),
    ]


@pytest.fixture
def interruptible():
    """A shell starts background jobs with Ctrl-C ignored, and Python then leaves it so."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


def test_ctrl_c_cancels_and_other_threads_run_meanwhile(bracket, interruptible):
    for call in long_calls(bracket):
        # The timer is a Python thread, so it fires only if the call has released the lock.
        timer = threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT))
        timer.start()
        with pytest.raises(KeyboardInterrupt) as caught:
            call()
            time.sleep(60)
        # It came from within the call, and not from the sleep after it.
        assert "implicitize" in caught.traceback[-1].path.parts[-2]
    assert bracket.contains([5, 0, 4])


def test_progress_is_told_on_the_callers_thread_and_can_cancel(bracket):
    class Enough(Exception):
        pass

    def stop(stage, done, total):
        heard.append((stage, done, total, threading.current_thread()))
        raise Enough

    for call in long_calls(bracket)[:3]:
        heard = []
        with pytest.raises(Enough):
            call(progress=stop)
        ((stage, done, total, thread),) = heard
        assert stage and (total is None or done <= total) and thread is threading.current_thread()


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_child_gets_threads_of_its_own(block):
    expected = block.grid(16).values
    with multiprocessing.get_context("fork").Pool(1) as pool:
        np.testing.assert_array_equal(pool.apply_async(block.grid, (16,)).get(120), expected)


def test_no_answer_depends_on_the_threads(bracket):
    expected = bracket.grid(20).values
    try:
        implicitize.set_threads(1)
        np.testing.assert_array_equal(bracket.grid(20), expected)
    finally:
        implicitize.set_threads(None)


def test_notebooks_get_latex_and_pictures(block, tmp_path):
    assert implicitize.equation("cos t, sin t")._repr_latex_() == "$x^{2} + y^{2} - 1 = 0$"
    assert implicitize.ideal("t, t^2, t^3")._repr_latex_().count("&= 0") == 3
    assert block._repr_mimebundle_()["image/png"].startswith(b"\x89PNG")
    assert block.plot_section([0, 15, 0], [0, 1, 0], size=200).format == "png"
    curve = implicitize.approximate([[0, 0], [1, 2], [3, 0]])
    assert curve._repr_mimebundle_()["image/svg+xml"].startswith("<svg")
    implicitize.Parametrization("cos t, sin 2t").plot().save(tmp_path / "eight.svg")
    assert (tmp_path / "eight.svg").read_text().startswith("<svg")


def test_numpy_is_all_that_is_needed():
    assert importlib.metadata.requires("implicitize") == ["numpy>=1.23"]
    code = """
import sys
sys.modules.update(dict.fromkeys(["sympy", "geomdl", "OCP", "cadquery", "typing_extensions"]))
import implicitize
print(implicitize.equation([[0, 0], [1, 1]]), implicitize.equation("t", 2))
"""
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert run.stdout == "x - y = 0 y - 2 = 0\n"


def test_all_that_is_public_has_a_docstring():
    for name in implicitize.__all__:
        item = getattr(implicitize, name)
        members = [m for key, m in vars(item).items() if not key.startswith("_")]
        for member in [item, *(m for m in members if callable(m) or isinstance(m, property))]:
            assert inspect.getdoc(member), (name, member)
