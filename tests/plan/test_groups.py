import gzip

from kmerlight.plan.groups import group_files
from kmerlight.plan.names import file_key
from kmerlight.plan.samples import ReadFile


def read_file(folder, name, megabytes, reference=None):
    with open(folder / name, "wb") as file:
        file.write(gzip.compress(b"@read"))
        file.truncate(megabytes * 10**6)
    return ReadFile(str(folder / name), reference, "row")


def shapes(files, has_size=lambda path: True):
    groups = group_files(files, has_size).values()
    return sorted(("".join(path[-1] for path in group.reads), group.is_large) for group in groups)


def test_small_files_share_a_job_whatever_their_order(tmp_path):
    files = [read_file(tmp_path, name, 100) for name in "ab"]
    assert shapes(files) == [("ab", False)]
    assert group_files(files, bool) == group_files(files[::-1], bool)


def test_a_new_large_lane_is_read_alone_and_leaves_the_other_groups_as_they_are(tmp_path):
    small, large = [read_file(tmp_path, name, 100) for name in "ac"], read_file(tmp_path, "b", 1000)
    before, after = group_files(small, bool), group_files([*small, large], bool)
    assert after.keys() - before.keys() == {file_key(large.path)}
    assert shapes([*small, large]) == [("ac", False), ("b", True)]


def test_many_small_files_spread_over_jobs_whose_sketches_are_kept(tmp_path):
    files = [read_file(tmp_path, name, 400) for name in "abcdefg"]
    assert shapes(files) == [("abc", True), ("def", True), ("g", False)]
    tiny = [read_file(tmp_path, str(number), 1) for number in range(250)]
    assert sorted(len(group.files) for group in group_files(tiny, bool).values()) == [50, 100, 100]


def test_a_job_has_one_cram_reference(tmp_path):
    files = [read_file(tmp_path, name, 1, reference) for name, reference in zip("abc", "xyx", strict=True)]
    assert shapes(files) == [("ac", False), ("b", False)]


def test_a_file_of_unknown_size_is_taken_for_large(tmp_path):
    files = [read_file(tmp_path, name, 1) for name in "abc"]
    assert shapes(files, lambda path: path[-1] != "b") == [("ac", False), ("b", True)]
