#!/usr/bin/env bash
# Ranks from the command line, on this machine's shared memory.
# shellcheck source=tests/support/shell.sh
source "$SOURCE/tests/support/shell.sh"

export LSAN_OPTIONS=detect_leaks=0 # As in CMakeLists.txt.
graph=gen:social:vertices=2000

test_local_ranks() {
  printf 'a:b\nb:c\nc:a\nc:d\n' >edges.txt
  expect 0 "$APPROXGEN" run lcc edges.txt --delimiter : -o alone.tsv
  expect 0 "$APPROXGEN" run lcc - --delimiter : --ranks 3 --scheme ring -o ranks.tsv --json <edges.txt
  json '.cluster | .ranks == 3 and .scheme == "ring" and .bytes_sent > 0 and (.per_rank | length) == 3'
  cmp alone.tsv ranks.tsv

  expect 1 "$APPROXGEN" run pagerank "$graph" --ranks 2 --set damping=2 -o none.tsv
  [[ $(grep -c 'damping must be' err) == 1 && ! -e none.tsv ]] || fail "$(cat err)"
  expect 2 "$APPROXGEN" run pagerank "$graph" --resume
  expect 2 "$APPROXGEN" run pagerank "$graph" --ranks 0
  expect 2 "$APPROXGEN" run pagerank "$graph" --ranks 2 --mode async
}

test_killed_rank() {
  local graph=gen:social:vertices=500
  local run=("$APPROXGEN" run cdlp "$graph" --ranks 2 --set iterations=3000 -o values.tsv --checkpoint saved)
  "${run[@]}" --checkpoint-every 10ms >out 2>err &
  local job=$! status=0
  until [[ -e saved/rank-1-b.checkpoint ]]; do
    kill -0 $job || fail "the run ended early: $(cat err)"
    sleep 0.01
  done
  kill -KILL "$(pgrep -P "$(pgrep -P $job)" | tail -1)"
  wait $job || status=$?
  [[ $status == 1 && ! -e values.tsv && ! -s out ]] || fail "status $status: $(cat out err)"
  contains err 'a rank died (signal 9)'

  expect 0 "${run[@]}" --resume --json
  json '.cluster.resumed_after > 0 and .supersteps == 3000'
  expect 0 "$APPROXGEN" run cdlp "$graph" --set iterations=3000 --threads 1 -o alone.tsv
  cmp alone.tsv values.tsv
}

test_plan() {
  expect 0 "$APPROXGEN" plan pagerank "$graph" --ranks 2,64 --partitioner dbh --validate --save-cluster here.txt --json
  json '.cluster.measured and .cluster.latency > 0 and (.choices | length) == 7 and .work == "predicted"'
  json '[.choices[].modelled.seconds] | . == sort'
  json 'all(.choices[]; has("measured") == (.ranks <= 2))'
  expect 0 "$APPROXGEN" plan cdlp "$graph" --cluster here.txt
  contains out 'from the description here.txt'
  expect 0 "$APPROXGEN" plan pagerank "$graph" --cluster graphx
  contains out 'fastest a single process'
  expect 1 "$APPROXGEN" plan pagerank "$graph" --cluster nowhere
  expect 2 "$APPROXGEN" plan pagerank "$graph" --ranks 2,x
}

run_test "$@"
