# The two CPUs for which Binder's image holds compiled kernels. Read by postBuild and start.

# postBuild leaves this file, unless the machine that builds the image lacks AVX2.
avx2_is_compiled=${XDG_CACHE_HOME:-$HOME/.cache}/dora_nb-avx2

# x86-64-v3 is AVX2 with the instructions that came beside it.
host_has_avx2() {
    local flag
    for flag in avx avx2 bmi1 bmi2 f16c fma abm movbe xsave; do
        grep -qsw "$flag" "${CPUINFO:-/proc/cpuinfo}" || return 1
    done
}

use_avx2() { export NUMBA_CPU_NAME=x86-64-v3 NUMBA_CPU_FEATURES=+avx2; }
use_generic() { export NUMBA_CPU_NAME=generic NUMBA_CPU_FEATURES=; }
