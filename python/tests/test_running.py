"""Progress, Ctrl-C, other threads, and the package with numpy alone."""

import multiprocessing
import signal
import subprocess
import sys
import threading
import urllib.request

import numpy as np
import pytest
import riparian


def endless(**more):
    """No site cost and no gap: the proof would take far longer than any test."""
    ships = np.random.default_rng(1).random((3000, 2)) * [6000, 500]
    river = [[(0, 0), (3000, -50), (6000, 0)], [(0, 500), (3000, 550), (6000, 500)]]
    return riparian.plan(river=river, targets=ships, planar=True, gap=0, time_limit="1h", **more)


def test_python_runs_on_during_a_search_and_ctrl_c_keeps_the_plan():
    reports, has_begun = [], threading.Event()

    def interrupt():
        has_begun.wait()
        signal.raise_signal(signal.SIGINT)

    threading.Thread(target=interrupt, daemon=True).start()
    with pytest.warns(riparian.RiparianWarning, match="interrupted"):
        plan = endless(progress=lambda progress: (reports.append(progress), has_begun.set()))
    assert plan.status == "feasible" and "interrupt" in plan.stopped
    assert plan.verify().passed
    assert reports[0].bound <= plan.cost <= reports[0].cost * (1 + 1e-9) and reports[0].gap > 0


def test_a_fault_in_the_callback_ends_the_search():
    with pytest.raises(ZeroDivisionError):
        endless(progress=lambda progress: 1 / 0, threads=1)
    for thread in threading.enumerate():
        if thread.name == "riparian":
            thread.join()


def cost(site_cost):
    return riparian.plan(strip=4, targets=[(0, 1)], site_cost=site_cost).cost


@pytest.mark.skipif(sys.platform != "linux", reason="only there is forking usual")
def test_a_forked_process_can_solve():
    assert cost(1) == pytest.approx(2)
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.map_async(cost, [2, 3]).get(120) == pytest.approx([3, 4])


def test_only_numpy_is_required():
    script = """
import sys
sys.modules.update(dict.fromkeys(["pandas", "geopandas", "shapely", "pyproj", "matplotlib"]))
import riparian
assert "numpy" not in sys.modules
plan = riparian.plan(strip=4, targets={"x": [0], "y": [1]})
plan.save("plan.gpkg")
print(plan.verify().passed, len(plan.to_dict()["features"]))
plan.radars
"""
    run = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=False
    )
    assert run.stdout == "True 1\n" and "pip install geopandas" in run.stderr


def test_the_package_serves_the_planner(tmp_path):
    serve = [sys.executable, "-m", "riparian", "serve", "--no-open"]
    with subprocess.Popen(serve, cwd=tmp_path, stdout=subprocess.PIPE, text=True) as run:
        try:
            direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
            assert b"planner/main.js" in direct.open(run.stdout.readline().strip()).read()
        finally:
            run.kill()
