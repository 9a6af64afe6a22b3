import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env

import mixfleet

OPTIONS = {"scenario": "small", "settings": {"steps": 12}}


def play(env, seed, act):
    (seen, _), done, rewards = env.reset(seed=seed), False, []
    while not done:
        seen, reward, done, _, info = env.step(act(seen))
        rewards.append(reward)
    return rewards, info


@pytest.mark.filterwarnings("error")
def test_gymnasium_accepts_it():
    with gymnasium.make("mixfleet/Fleet-v0", **OPTIONS) as env:
        check_env(env.unwrapped)


@pytest.mark.parametrize("mode", ["sync", "async"])
def test_vector_environments_give_what_single_ones_do(mode):
    envs = gymnasium.make_vec("mixfleet/Fleet-v0", 2, vectorization_mode=mode, **OPTIONS)
    envs.reset(seed=5)
    rewards = np.array([envs.step(np.ones(envs.action_space.shape))[1] for _ in range(14)])
    envs.close()
    with gymnasium.make("mixfleet/Fleet-v0", **OPTIONS) as env:
        alone, _ = play(env, 6, lambda seen: np.ones_like(seen["idle_avs"]))
    assert rewards[:12, 1].tolist() == alone != rewards[:12, 0].tolist()
    assert rewards[13].all()


def test_vector_environments_keep_the_fractions_of_measures():
    def making(**settings):
        return lambda: gymnasium.make("mixfleet/Fleet-v0", scenario="small", settings={"steps": 3, **settings})

    # With no demand, the first environment's measures are whole numbers.
    envs = gymnasium.vector.SyncVectorEnv([making(demandScale=0), making()])
    envs.reset(seed=5)
    measures = [envs.step(np.zeros(envs.action_space.shape))[4] for _ in range(3)][-1]["measures"]
    envs.close()
    with making()() as env:
        alone = play(env, 6, lambda seen: np.zeros_like(seen["idle_avs"]))[1]["measures"]
    assert measures["fares"][0] == 0 and alone["fares"] % 1 > 0
    assert {name: measures[name][1] for name in alone} == alone


def test_rewards_add_up_to_the_run_file_and_the_policy_runs_as_a_controller(tmp_path):
    with gymnasium.make("mixfleet/Fleet-v0", **OPTIONS) as env:
        rewards, info = play(env, 3, lambda seen: seen["expected_requests"].sum(axis=0))
        env.reset()
        saved = env.unwrapped.save(tmp_path / "episode.db")
    replayed = mixfleet.command("replay", tmp_path / "episode.db")
    assert sum(rewards) == pytest.approx(replayed["systemEarnings"]) == info["measures"]["systemEarnings"]
    assert replayed["servedByHvs"] > 0
    assert len(mixfleet.read_run(tmp_path / "episode.db").query("SELECT * FROM moves WHERE fleet = ?", "av")) > 0

    policy = tmp_path / "policy.py"
    policy.write_text(
        "import mixfleet\n"
        "class Follow(mixfleet.Policy):\n"
        "    def act(self, seen): return seen['expected_requests'].sum(axis=0)\n"
    )
    flags = ["--steps", 12, "--seed", 3, "--bus", "memory", "--out", tmp_path / "run.db"]
    assert mixfleet.command("run", "small", "--controller", policy, *flags)["stateHash"] == saved["stateHash"]


def test_mistakes_are_named_and_cost_no_episode(monkeypatch, tmp_path):
    with pytest.raises(mixfleet.InputError, match='Did you mean "avShare"'):
        gymnasium.make("mixfleet/Fleet-v0", scenario="small", settings={"avshare": 1})
    env = gymnasium.make("mixfleet/Fleet-v0", **OPTIONS).unwrapped
    seen, _ = env.reset(seed=1)
    for action, saying in [([1, 2], "one for each zone"), (seen["idle_avs"] * np.nan, "finite")]:
        with pytest.raises(mixfleet.InputError, match=saying):
            env.step(action)
    with pytest.raises(mixfleet.InputError, match="No episode has finished"):
        env.save(tmp_path / "early.db")
    assert env.step(seen["idle_avs"])[0]["progress"] == pytest.approx(1 / 12)
    env.close()
    with pytest.raises(mixfleet.MixfleetError, match="has ended"):
        env.reset()
    monkeypatch.setenv("MIXFLEET_BIN", str(tmp_path / "absent"))
    with pytest.raises(mixfleet.MixfleetError, match="MIXFLEET_BIN"):
        gymnasium.make("mixfleet/Fleet-v0", **OPTIONS)
