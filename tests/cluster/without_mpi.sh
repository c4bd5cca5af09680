#!/usr/bin/env bash
# A build without MPI says so when ranks are asked for, and does all the rest.
# shellcheck source=tests/support/shell.sh
source "$SOURCE/tests/support/shell.sh"

test_without_mpi() {
  expect 1 "$APPROXGEN" run pagerank gen:social:vertices=500 --ranks 2
  contains err 'built without MPI'
  expect 0 "$APPROXGEN" run pagerank gen:social:vertices=500 --checkpoint saved --checkpoint-every 1ms
  expect 0 "$APPROXGEN" plan pagerank gen:social:vertices=500
  contains out 'the published profile hpc'
}

run_test "$@"
