#!/usr/bin/env bash
# A UDF given as a source file: building it, and the cache.
# shellcheck source=tests/support/shell.sh
source "$SOURCE/tests/support/shell.sh"

# shellcheck disable=SC2016
udf='my $(odd) dir/const ant.cpp'

write_udf() {
  mkdir "${udf%/*}" include
  echo '0 1' >graph.txt
  echo 'constexpr int answer = 1;' >include/answer.hpp
  cat >"$udf" <<'UDF'
#include <approxgen/vertex.hpp>
#include "answer.hpp"
struct Constant {
  using Value = int;
  using Message = int;
  void compute(approxgen::Vertex<Constant>& vertex, approxgen::Inbox<int>) const {
    vertex.value() = answer * FACTOR;
    vertex.vote_to_halt();
  }
};
UDF
}

run_udf() { "$APPROXGEN" run "$udf" - -o - -- -Iinclude "$@" <graph.txt; }

test_a_source_is_built_once_and_again_when_an_input_changes() {
  write_udf
  mkdir -p cache/program-0123456789abcdef cache/not-ours
  touch -d '40 days ago' cache/*
  run_udf -DFACTOR=10 >first 2>first.err &
  expect 0 run_udf -DFACTOR=10
  wait $!
  contains out '0 10 1 10'
  diff first out
  [[ $(cat first.err err | grep -c Building) == 1 ]] || fail 'two runs at once must build once'
  [[ ! -e cache/program-0123456789abcdef && -e cache/not-ours ]] || fail 'only old entries must be pruned'

  touch "$udf"
  expect 0 run_udf -DFACTOR=10
  lacks err Building
  expect 1 run_udf -DFACTOR=undeclared
  contains err "use of undeclared identifier 'undeclared'"

  # The size and the time stay the same.
  touch -r include/answer.hpp time
  echo 'constexpr int answer = 2;' >include/answer.hpp
  touch -r time include/answer.hpp
  expect 0 run_udf -DFACTOR=10
  contains out '0 20 1 20'
}

test_mistakes_are_named_before_a_build() {
  write_udf
  expect 1 "$APPROXGEN" run "$udf" absent.txt
  contains err absent.txt
  lacks err Building
  expect 2 "$APPROXGEN" run graph.txt "$udf"
  contains err 'the UDF comes before the graph'
  CXX=absent-compiler expect 1 run_udf
  contains err 'absent-compiler: no such compiler'
  APPROXGEN_CACHE_DIR=graph.txt/cache expect 1 run_udf
  contains err 'set APPROXGEN_CACHE_DIR'
}

test_a_file_without_a_program_is_named() {
  echo 'int number;' >plain.cpp
  expect 1 "$APPROXGEN" run plain.cpp gen:grid
  contains err plain.cpp
  contains err 'no vertex program'
  expect 1 "$APPROXGEN" plain.cpp -o generated
  contains err 'no vertex program'
  [[ ! -e generated ]] || fail 'a failed generate left its folder'
}

run_test "$@"
