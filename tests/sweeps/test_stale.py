"""A sweep never answers with yesterday's settings: not from its file, and not from its workers."""

import os
import sys

import pytest

import corridor_lib as cl
from corridor_lib.sweeps.csv_lines import encode, seal, unseal

from .notebook import right

HELPER = "def helper(settings, n): return error(settings.Q, n)\n"
# For each way to reach q: the module config, and the notebook. Each is run again when q changes.
ROUTES = {
    "module": ("Q = {q}", "def study(n): return error(config.Q, n)"),
    "passed to a helper": ("Q = {q}", HELPER + "def study(n): return helper(config, n)"),
    "as a parameter": ("Q = {q}", HELPER + "study, grid = helper, dict(settings=config)"),
    "in a dict": (
        "Q = {q}",
        "kit = dict(s=config)\ndef study(n): return error(kit['s'].Q, n)",
    ),
    "on self": (
        "Q = {q}",
        "class Study:\n  def __call__(self, n): return error(self.s.Q, n)\n"
        "study = Study(); study.s = config",
    ),
    "by getattr": (
        "Q = {q}",
        "def study(n, key): return error(getattr(config, key), n)\ngrid = dict(key='Q')",
    ),
    "by vars": (
        "q = {q}",
        "def study(n): return error(sum(v for v in vars(config).values() if type(v) is float), n)",
    ),
    "imported in the body": (
        "Q = {q}",
        "def study(n):\n  import config\n  return error(config.Q, n)",
    ),
    "never imported by name": (
        "",
        HELPER + "s = types.ModuleType('s'); s.Q = {q}\ndef study(n): return helper(s, n)",
    ),
    "wrapped partial": (
        "",
        "study = functools.update_wrapper(functools.partial(error, {q}), error)",
    ),
    "mapping proxy": (
        "",
        "s = types.MappingProxyType(dict(q={q}))\ndef study(n): return error(s['q'], n)",
    ),
    "view of a dict": ("", "s = dict(q={q}).values()\ndef study(n): return error(max(s), n)"),
    "os.environ": (
        "",
        "os.environ['ROAD_Q'] = '{q}'\ndef study(n): return error(os.environ['ROAD_Q'], n)",
    ),
    "os.getenv": (
        "KEY = 'ROAD_Q'",
        "os.environ['ROAD_Q'] = '{q}'\ndef study(n): return error(os.getenv(config.KEY), n)",
    ),
    "query": (
        "",
        "Q, df = {q}, pd.DataFrame(dict(a=[0.1, 0.6]))\n"
        "def study(n): return error(df.query('a >= @Q').a.min(), n)",
    ),
    "a module's code": ("def study(n): return error({q}, n)", "study = config.study"),
    "a module's function as a parameter": (
        "Q = {q}\ndef f(n): return error(Q, n)",
        "def study(n, f): return f(n)\ngrid = dict(f=config.f)",
    ),
    "a module's class": (
        "class Road:\n  def error(self, n): return error({q}, n)",
        "def study(n, road): return road.error(n)\ngrid = dict(road=config.Road())",
    ),
    "a module's cached function": (
        "@functools.cache\ndef q(): return {q}",
        "def study(n): return error(config.q(), n)",
    ),
    "set in the notebook": ("Q = 0.9", "config.Q = {q}\ndef study(n): return error(config.Q, n)"),
    "set under a module's function": (
        "Q = 0.9\ndef study(n): return error(Q, n)",
        "config.Q, study = {q}, config.study",
    ),
    "set on a module's class": (
        "class Road:\n  q = 0.9\ndef study(n): return error(Road.q, n)",
        "config.Road.q, study = {q}, config.study",
    ),
    "set by the study": (
        "Q = 0.9\ndef f(n): return error(Q, n)",
        "def study(n):\n  config.Q = {q}\n  return config.f(n)",
    ),
}


def define(notebook, route, q):
    module, cell = ROUTES[route]
    notebook.load("config", module.format(q=q))
    notebook.run(cell.format(q=q))


@pytest.mark.parametrize("route", ROUTES)
def test_a_file_is_refused_once_q_has_changed(notebook, route):
    for _ in range(2):
        define(notebook, route, 0.1)
        assert notebook.sweep(file="study.csv") == right(0.1)
    define(notebook, route, 0.6)
    with pytest.raises(ValueError, match="another study"):
        notebook.sweep(file="study.csv")


OVERRULED = pytest.mark.filterwarnings("ignore:the sweep uses your")
ENVIRONMENT = ["os.environ", "os.getenv"]


@OVERRULED
@pytest.mark.filterwarnings("ignore:the points run here")
@pytest.mark.parametrize("route", [route for route in ROUTES if route not in ENVIRONMENT])
def test_old_workers_run_the_callers_code_and_values(notebook, route, pool):
    for q in (0.1, 0.6):
        define(notebook, route, q)
        assert notebook.sweep(executor=pool) == right(q)


@pytest.mark.parametrize("route", ENVIRONMENT)
def test_old_workers_keep_their_environment_and_say_so(notebook, route, pool):
    define(notebook, route, 0.6)
    with pytest.warns(UserWarning, match=r"their own os.environ\['ROAD_Q'\]"):
        assert notebook.sweep(executor=pool) == right(0)


@pytest.mark.filterwarnings("error")
def test_new_workers_run_what_was_loaded_and_not_what_is_on_disk(notebook):
    define(notebook, "set under a module's function", 0.3)
    notebook.write("config", "Q = 0.9\ndef study(n): return -1")
    assert notebook.sweep(executor=2) == notebook.sweep() == right(0.3)


@OVERRULED
def test_a_package_of_every_kind_of_class_is_sent_whole(notebook, pool):
    (notebook.folder / "kit").mkdir()
    notebook.write("kit/settings", "Q = 0.9")
    source = """
        import abc, dataclasses, enum, logging, typing
        from . import settings
        log, Pair = logging.getLogger(__name__), typing.NamedTuple("Pair", [("q", float)])
        class Kind(enum.Enum):
            RADAR = 1
        class Base(abc.ABC):
            @abc.abstractmethod
            def q(self): return settings.Q
        @dataclasses.dataclass(frozen=True, slots=True)
        class Road(Base):
            kind: Kind = Kind.RADAR
            def q(self): return Pair(Base.q(self)).q
        class Ramp(Road):
            def q(self): return super().q()
        def study(n, road):
            log.debug("at %s", n)
            assert isinstance(road, Base) and road.kind is Kind.RADAR
            return error(road.q(), n)
    """
    notebook.load("kit", source, file="kit/__init__")
    for q in (0.1, 0.6):
        notebook.run(f"kit.settings.Q, study, grid = {q}, kit.study, dict(road=kit.Ramp())")
        assert notebook.sweep(executor=pool) == right(q)
    del sys.modules["kit"], sys.modules["kit.settings"]


def test_a_module_that_the_workers_cannot_import_is_sent(notebook, pool):
    notebook.load("elsewhere", "Q = 0.3\ndef study(n): return error(Q, n)")
    (notebook.folder / "elsewhere.py").unlink()
    notebook.run("study = elsewhere.study")
    assert notebook.sweep(executor=pool) == right(0.3)
    del sys.modules["elsewhere"]


def test_what_the_caller_has_unset_is_never_stale_in_silence(notebook, pool):
    notebook.load("unset", "A = B = C = 1")
    notebook.run("study = lambda n: [unset.A, getattr(unset, 'B', None), unset.C]")
    assert notebook.sweep(executor=pool) == [[1, 1, 1]] * 2
    notebook.run("unset.A = None; del unset.B")
    with pytest.warns(UserWarning, match="their own unset.A, unset.B,"):
        assert notebook.sweep(executor=pool) == [[1, 1, 1]] * 2
    notebook.run("unset.C = 2")
    with pytest.warns(UserWarning, match="your unset.A, unset.B, unset.C,"):
        assert notebook.sweep(executor=pool) == [[None, None, 2]] * 2


@OVERRULED
def test_a_modules_value_that_cannot_be_sent_is_the_workers_own(notebook, pool):
    source = """
        LOCK, UNUSED, Q = threading.Lock(), threading.Lock(), 0.9
        class Road:
            lock = threading.Lock()
        def study(n, road):
            with LOCK, road.lock:
                return [Q, os.getpid()]
    """
    notebook.load("locking", source)
    notebook.run("locking.Q, study, grid = 0.3, locking.study, dict(road=locking.Road())")
    assert notebook.sweep(executor=pool) == [[0.3, pool.submit(os.getpid).result()]] * 2


@pytest.mark.parametrize(
    "cache",
    [
        "cache = {{}}\ndef q(): return cache.setdefault('q', {q})",
        "cache = None\ndef q():\n  global cache\n  cache = cache or {q}\n  return cache",
    ],
)
@OVERRULED
def test_a_cache_that_an_earlier_sweep_filled_is_not_taken_for_a_set_up(notebook, pool, cache):
    name = f"cached{len(cache)}"
    for q in (0.1, 0.6):
        notebook.load(name, cache.format(q=q))
        notebook.run(f"def study(n): return {name}.q()")
        assert notebook.sweep(executor=pool) == [q, q]


def test_copies_keep_their_caches_during_a_sweep_but_not_for_the_next(notebook, pool):
    notebook.load("counting", "seen = []\ndef study(n):\n  seen.append(n)\n  return len(seen)")
    (notebook.folder / "counting.py").unlink()
    notebook.run("study = counting.study")
    assert sorted(notebook.sweep(executor=pool)) == sorted(notebook.sweep(executor=pool)) == [1, 2]


@OVERRULED
def test_a_setting_of_a_decorators_module_is_the_callers(notebook, pool):
    source = """
        FACTOR = 1
        def scaled(function):
            @functools.wraps(function)
            def wrapper(n): return FACTOR * function(n)
            return wrapper
    """
    notebook.load("scaling", source)
    notebook.load("scaled", "from scaling import scaled\n@scaled\ndef study(n): return n")
    notebook.run("scaling.FACTOR, study = 3, scaled.study")
    assert notebook.sweep(executor=pool) == [30, 60]


def test_what_the_study_does_not_mention_may_change(notebook, monkeypatch):
    cell = HELPER + "def study(n): return dict(result=helper(config, n), home=os.getenv('ROAD_Q'))"
    for run in (1, 2):
        notebook.load("config", f"Q, STARTED = 0.1, {run}\ndef plot(): return {run}")
        notebook.run(f"result = n = {run}\n{cell}")
        monkeypatch.setenv("JOB", str(run))
        assert notebook.sweep(file="study.csv") == right(0.1)


def test_trust_accepts_a_changed_setting(notebook):
    define(notebook, "as a parameter", 0.1)
    notebook.sweep(file="study.csv")
    define(notebook, "as a parameter", 0.6)
    assert notebook.sweep(file="study.csv", trust_file=True) == right(0.1)


def as_released(file, *unknown):
    """Leave the file's first row, under the heading of a release that lacked the unknown parts."""
    header, *rows = file.read_bytes().splitlines(keepends=True)
    names, study = unseal(header[3:])
    unknown = {"library", "details", "grid_details", *unknown}
    note = " ".join(f"{k}={v}".rstrip("=") for k, v in study.items() if k not in unknown)
    file.write_bytes(seal(map(encode, names), note) + rows[0])


def test_a_released_file_resumes_and_is_watched_from_then_on(notebook, tmp_path, capsys):
    define(notebook, "os.environ", 0.1)
    notebook.sweep(file="study.csv")
    as_released(tmp_path / "study.csv", "mentions")
    assert notebook.sweep(file="study.csv") == right(0.1)
    assert "did not record environment variables" in capsys.readouterr().err
    os.environ["ROAD_Q"] = "0.6"
    with pytest.raises(ValueError, match="another study"):
        notebook.sweep(file="study.csv")


def test_every_resume_says_what_it_reused_and_how_to_start_afresh(notebook, capsys):
    def sweep():
        with pytest.warns(RuntimeWarning, match="1 of 3"):
            cl.sweep(lambda n: 1 / n, n=[0, 1, 2], file="study.csv", progress=False)
        return capsys.readouterr()

    assert sweep() == ("", "")
    assert sweep() == (
        "",  # A script's own output may be going to a file.
        "Reused 2 of 3 rows from study.csv. To start afresh, delete that file or name another.\n",
    )
