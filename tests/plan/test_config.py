import subprocess
import sys

import jsonschema
import pytest
import yaml
from snakemake.cli import parse_config as parse_command_line

from kmerlight import KmerlightError, snakefile
from kmerlight.plan.config import KEYS, parse_config
from kmerlight.sketch.settings import Settings

SCHEMA = yaml.safe_load((snakefile().parent / "schemas/config.schema.yaml").read_text())


def config_of(shared=False, **keys):
    return parse_config({"samples": "my.tsv", **keys}, shared)


K_FORMS = {
    "21": (21,),
    "21,31": (21, 31),
    "31, 21, 31": (21, 31),
    "21:31:10": (21, 31),  # YAML's base 60
    "21:59:19": (21, 40, 59),
    "21:121:50": (21, 71, 121),
    "[21, 31]": (21, 31),
    "[15, '21:41:10']": (15, 21, 31, 41),
}


@pytest.mark.parametrize(("typed", "ks"), K_FORMS.items())
def test_k_means_the_same_in_a_file_and_on_the_command_line(typed, ks):
    for keys in (yaml.safe_load(f"k: {typed}"), parse_command_line([f"ks={typed}"])):
        config = config_of(**keys)
        assert (config.ks, config.second_pass) == (ks, False)


def test_ks_on_the_command_line_overrides_k_in_a_file():
    assert config_of(k=21, ks=31).ks == (31,)


def test_without_k_there_is_a_sweep_and_a_second_pass():
    assert config_of(k=None).ks == (21, 31, 41, 51, 61, 71, 81, 91, 101, 111, 121)
    assert config_of().second_pass
    for word in ("true", "True", "yes"):
        assert not config_of(**parse_command_line([f"one_pass={word}"])).second_pass
    assert config_of(**parse_command_line(["one_pass=false"])).second_pass


def test_the_sketch_s_settings_are_config_keys():
    config = config_of(seed="7", counters=1e4, instances=3, estimator="paper", engine="NumPy", ploidy=2)
    assert config.settings == Settings(counters=10_000, instances=3, seed=7)
    assert (config.estimator, config.engine, config.ploidy) == ("paper", "numpy", "2")


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"samples": None}, "`samples` is not set. Add `--config samples=my.tsv`"),
        ({"sample": "x"}, "`sample` is unknown. Did you mean `samples`"),
        ({"k-per-job": 2}, "Did you mean `k_per_job`"),
        ({"K": 21}, "Did you mean `k`"),
        ({"kmer": 21}, "Did you mean `k`"),
        ({"zzz": 1}, "`zzz` is unknown. The keys are: samples, k,"),
        ({"k": 256}, "`k`: k must be from 1 to 255, not 256"),
        ({"k": 4000}, "not 4000"),
        ({"k": 0}, "not 0"),
        ({"k": 21.5}, "'21.5' is no list of k values"),
        ({"k": True}, "'True' is no list of k values"),
        ({"k": []}, "empty list"),
        ({"k_per_job": 0}, "k_per_job must be a whole number from 1"),
        ({"counters": "many"}, "counters must be a whole number"),
        ({"ploidy": 9}, "`ploidy`: the ploidy is '9'"),
        ({"engine": "nunba"}, "`engine` is 'nunba'. Did you mean numba"),
        ({"one_pass": "maybe"}, "Write true or false"),
    ],
)
def test_a_mistake_names_the_key_and_the_cure(keys, message):
    with pytest.raises(KmerlightError, match=f"^config key.*{message}"):
        config_of(**keys)


def test_a_module_passes_over_its_parent_s_keys_but_not_misspellings():
    assert config_of(shared=True, adapters="a.fa", kmer=5, k=21).ks == (21,)
    with pytest.raises(KmerlightError, match="Did you mean `ploidy`"):
        config_of(shared=True, ploidi=2)


def test_the_schema_has_the_keys_defaults_and_choices_that_the_code_has():
    properties = SCHEMA["properties"]
    assert set(properties) == {*KEYS, "pathvars"}
    defaults = {key: rules["default"] for key, rules in properties.items() if "default" in rules}
    assert config_of(**defaults) == config_of()
    for key, rules in properties.items():
        for choice in rules.get("enum", []):
            assert getattr(config_of(**{key: choice}), key) == str(choice)
        for bound, past in (("minimum", -1), ("maximum", 1)):
            if bound in rules:
                config_of(**{key: rules[bound]})
                with pytest.raises(KmerlightError):
                    config_of(**{key: rules[bound] + past})


def test_the_shipped_config_fits_the_schema_and_changes_no_default():
    shipped = yaml.safe_load((snakefile().parents[1] / "config/config.yaml").read_text())
    jsonschema.validate(shipped, SCHEMA)
    assert parse_config(shipped) == config_of(samples="config/samples.tsv")


def test_planning_needs_nothing_but_the_standard_library():
    code = f"import sys; sys.path.append({str(snakefile().parents[1])!r}); import kmerlight.plan.run"
    assert subprocess.run([sys.executable, "-S", "-I", "-c", code]).returncode == 0
