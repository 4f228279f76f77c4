import pytest

from dora_nb._base import pools
from dora_nb._base.cgroups import cpu_quotas


def v1(folder, quota):
    return {f"{folder}/cpu.cfs_quota_us": quota, f"{folder}/cpu.cfs_period_us": 100000}


MACHINES = {
    "v2 in a container": ("0::/", {"cpu.max": "150000 100000"}, 2),
    "v2 with the quota on a parent": (
        "0::/users/ann/login",
        {
            "users/cpu.max": "800000 100000",
            "users/ann/cpu.max": "300000 100000",
            "users/ann/login/cpu.max": "max 100000",
        },
        3,
    ),
    "v1 nested": ("5:memory:/b\n4:cpu,cpuacct:/a/job\n0::/", v1("cpu,cpuacct/a", 400000), 4),
    "v1 in a container": ("4:cpuacct,cpu:/docker/f00", v1("cpu", 50000), 1),
    "v1 with no quota": ("4:cpu:/", v1("cpu", -1), None),
    "another group's quota": ("3:cpuset:/a\n0::/b", v1("cpu/a", 1) | {"a/cpu.max": "1 1"}, None),
    "nonsense": ("what\n0::/", {"cpu.max": "1 0"}, None),
}


@pytest.mark.parametrize(("groups", "files", "cores"), MACHINES.values(), ids=MACHINES)
def test_the_least_quota(tmp_path, groups, files, cores):
    files = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    for name, text in (files | {"proc/self/cgroup": groups}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{text}\n")
    assert min(cpu_quotas(tmp_path), default=None) == cores


def test_a_quota_only_ever_lowers_the_count(tmp_path, monkeypatch):
    monkeypatch.setattr(pools.os, "sched_getaffinity", lambda _: range(8), raising=False)
    for quotas, cores in ([5, 3], 3), ([64], 8), (cpu_quotas(tmp_path), 8):
        monkeypatch.setattr(pools, "cpu_quotas", lambda quotas=quotas: quotas)
        assert pools.usable_cores() == cores
