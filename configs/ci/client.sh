#!/bin/sh
# Starts and stops the client for one case. CLIENT is the command that runs it in the foreground.
# It needs setsid, which Linux has.
set -eu
pidfile=$MCXBENCH_RUN_DIR/client.pid

case $1 in
start)
  # In a session of its own, the client and all its children can be ended together.
  setsid sh -c "${CLIENT:?set CLIENT to the command that runs your client}" \
    </dev/null >"$MCXBENCH_EVIDENCE_DIR/client.log" 2>&1 &
  echo $! >"$pidfile"
  ;;
stop)
  [ -f "$pidfile" ] || exit 0
  pid=$(cat "$pidfile")
  rm "$pidfile"
  # A client that has only just started may have no session yet.
  kill -s TERM -- "-$pid" 2>/dev/null || kill -s TERM "$pid" 2>/dev/null || exit 0
  for _ in 1 2 3 4 5 6 7 8 9 10; do
    kill -s 0 -- "-$pid" 2>/dev/null || exit 0
    sleep 0.2
  done
  kill -s KILL -- "-$pid" 2>/dev/null || true
  ;;
esac
