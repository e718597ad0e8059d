"""The package as a guest in someone else's process."""
import signal
import subprocess
import sys
import textwrap
import threading

import numpy as np
import pytest

import transect


def run_script(script):
    return subprocess.run([sys.executable, "-c", textwrap.dedent(script)], capture_output=True, text=True)


def test_it_leaves_the_process_as_it_was(write):
    write("day.csv", "lon,lat,depth\n" + "".join(f"5.00{i % 7},60.00{i % 5},{3 + i % 4}\n" for i in range(35)))
    write("broken.geojson", '{"type": "Polygon", "coordinates": [[')
    done = run_script(
        """
        import locale, os, signal, numpy, threadpoolctl
        from osgeo import gdal, osr

        errors = []
        gdal.SetErrorHandler(lambda kind, number, text: errors.append(text))
        osr.SetPROJEnableNetwork(True)
        threadpoolctl.threadpool_limits(2)

        def state():
            errors.clear()
            gdal.Error(gdal.CE_Warning, 1, "heard")
            return (
                {pool["num_threads"] for pool in threadpoolctl.threadpool_info() if pool["internal_api"] == "openblas"},
                [gdal.GetConfigOption(key) for key in ("CPL_VSIL_CURL_ALLOWED_FILENAME", "LIBKML_EXTERNAL_STYLE")],
                list(errors),
                osr.GetPROJEnableNetwork(),
                [gdal.GetDriver(i).ShortName for i in range(gdal.GetDriverCount())],
                locale.setlocale(locale.LC_ALL),
                [signal.getsignal(number) for number in signal.valid_signals()],
                dict(os.environ),
                5e-324 * 1 > 0,
                "libQt" in open("/proc/self/maps").read(),
            )

        before = state()
        import transect
        transect.Map.from_files("day.csv").write("chart.svg")
        transect.run(example="strait", algorithm="random", budget_m=5000)
        try:
            transect.read_outline("broken.geojson")
        except ValueError:
            assert state() == before and before[2] == ["heard"]
            print("same")
        """
    )
    assert done.stdout == "same\n", done.stderr


def test_other_threads_run_during_long_work():
    random = np.random.default_rng(1)
    points = random.uniform(0, 100, (2500, 2))
    worker = threading.Thread(target=lambda: transect.Map(points, np.sin(points[:, 0] / 9), kernel="se"))
    seen_inside = 0
    worker.start()
    while worker.is_alive():
        frame = sys._current_frames().get(worker.ident)
        seen_inside += frame is not None and frame.f_code.co_name == "_fit"
    assert seen_inside > 1000


def test_progress_can_cancel():
    def refuse(stage, fraction):
        raise TimeoutError(stage)

    with pytest.raises(TimeoutError):
        transect.run(example="sf1", algorithm="random", budget_m=1e6, progress=refuse)


ENDLESS = """
@transect.algorithm("endless")
class Endless:
    def step(self, now):
        say()
        while True:
            pass
"""


@pytest.mark.parametrize(
    "work",
    [
        "transect.plan([[0, 0], [900, 0], [0, 900]], max_var=0.02, length_scale=20, signal_var=1, noise_var=0.001, progress=say)",
        "transect.run(example='sf1', algorithm='random', budget_m=1e6, progress=say)",
        ENDLESS + "transect.run(example='sf1', algorithm='endless')",
        ENDLESS + "transect.sweep({'examples': ['sf1'], 'algorithms': ['endless'], 'seeds': [1, 2, 3]}, 'study')",
    ],
    ids=["plan", "mission", "own algorithm", "own algorithm in a study"],
)
def test_ctrl_c_stops_long_work(work):
    prelude = "import signal, transect\nsignal.signal(signal.SIGINT, signal.default_int_handler)\ndef say(*_): print(flush=True)\n"
    program = subprocess.Popen([sys.executable, "-c", prelude + work], stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
    program.stdout.readline()
    program.send_signal(signal.SIGINT)
    assert program.communicate()[1].endswith("KeyboardInterrupt\n")
