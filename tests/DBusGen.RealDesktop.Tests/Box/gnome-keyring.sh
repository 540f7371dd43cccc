#!/bin/bash
# GNOME Keyring as org.freedesktop.secrets, unlocked, after session.sh.
set -e
. /payload/env.sh
start keyring sh -c 'printf pw | gnome-keyring-daemon --foreground --unlock --components=secrets'
await org.freedesktop.secrets
