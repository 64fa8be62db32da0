#!/bin/sh
# Installs lbp-xl for this user, on Mac or Linux. Run it with: sh install.sh
bootstrap="$(dirname "$0")/bootstrap.py"

for python in python3 python3.14 python3.13 python3.12 python3.11; do
    if "$python" -I "$bootstrap" --suitable >/dev/null 2>&1; then
        exec "$python" -I "$bootstrap" "$@"
    fi
done

versions="$(dirname "$0")/wheels/pythons.txt"
[ ! -f "$versions" ] || echo "This folder has packages for Python" $(cat "$versions") >&2
echo "lbp-xl needs a 64-bit Python, 3.11 to 3.14, and found none." >&2
echo "On a Mac with Apple silicon, install it from https://www.python.org/downloads/" >&2
echo "It cannot run on an Intel Mac, for which numba is no longer made." >&2
echo "On Debian or Ubuntu: sudo apt install python3-venv" >&2
echo "Then run this again." >&2
exit 1
