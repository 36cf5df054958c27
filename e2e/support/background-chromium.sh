#!/bin/sh
# Playwright starts a browser in a session of its own, and Linux shares the processor between sessions before
# it looks at a process's niceness (see "The autogroup feature" in sched(7)). So the session is made nice too.
nice 2>/dev/null >/proc/self/autogroup
exec "$EARFIELD_BACKGROUND_CHROMIUM" "$@"
