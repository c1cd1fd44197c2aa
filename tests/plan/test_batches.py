from kmerlight.plan.batches import MAX_BATCH, Batches, batch_ks, largest_shared_batch


def test_one_pass_serves_all_k():
    assert Batches([], None).cover([31, 21]) == {21: "21_31", 31: "21_31"}


def test_k_per_job_splits_the_passes():
    assert Batches([], 2).cover([21, 31, 41]) == {21: "21_31", 31: "21_31", 41: "41"}


def test_new_k_go_together_and_leave_finished_batches_alone():
    assert Batches(["21_31"], None).cover([15, 21, 25]) == {15: "15_25", 21: "21_31", 25: "15_25"}


def test_a_k_stays_in_the_batch_that_it_was_first_given():
    batches = Batches([], None)
    batches.cover([57, 65])
    assert batches.cover([65]) == {65: "57_65"}


def test_every_k_at_once_still_gives_names_that_fit_a_folder():
    names = set(Batches([], 255).cover(range(1, 256)).values())
    assert sorted(k for name in names for k in batch_ks(name)) == list(range(1, 256))
    assert all(len(batch_ks(name)) <= MAX_BATCH and len(name) < 200 for name in names)


def test_the_shared_batch_is_whole_in_every_sample():
    samples = [Batches(["21_31_41"], None), Batches(["21"], None), Batches([], None)]
    assert largest_shared_batch([21, 31, 41, 51], samples) == [31, 41]


def test_only_the_pass_nearest_21_takes_the_evidence():
    batches, ks = Batches([], 1), [17, 27, 61]
    assert [batches.takes_evidence(str(k), ks) for k in [*ks, 23]] == [False, True, False, False]


def test_evidence_that_is_stored_is_not_taken_again_for_a_new_k():
    batches = Batches(["31"], None, with_evidence=["31"])
    assert (batches.first_pass([21, 31]), batches.takes_evidence("21", [21, 31])) == ("31", False)


def test_a_batch_that_is_no_longer_asked_for_is_not_kept_for_its_evidence():
    assert Batches(["21", "31"], None, with_evidence=["21"]).first_pass([31]) == "31"
