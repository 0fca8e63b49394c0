#!/bin/sh
# Adds this bundle to the current user's application menu, and opens .lorasp files with it. --remove undoes that.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
data=${XDG_DATA_HOME:-$HOME/.local/share}
entry=$data/applications/lorasp.desktop
kind=$data/mime/packages/lorasp.xml
icon=$data/icons/hicolor/scalable/apps/lorasp.svg

if [ "${1:-}" = --remove ]; then
    rm -f "$entry" "$kind" "$icon"
else
    install -D -m 644 "$here/lorasp-mime.xml" "$kind"
    install -D -m 644 "$here/lorasp.svg" "$icon"
    mkdir -p "$data/applications"
    { grep -v '^Exec=' "$here/lorasp.desktop"; printf 'Exec="%s/lorasp" gui %%f\n' "$here"; } >"$entry"
fi
if command -v update-mime-database >/dev/null; then update-mime-database "$data/mime"; fi
if command -v update-desktop-database >/dev/null; then update-desktop-database "$data/applications"; fi
