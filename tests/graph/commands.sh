#!/usr/bin/env bash
# `approxgen graph info`, `convert` and `generate`.
# shellcheck source=tests/support/shell.sh
source "$SOURCE/tests/support/shell.sh"

graph() { "$APPROXGEN" graph "$@"; }

test_graph_info_counts_on_output_and_warns_on_error() {
  printf '%s\n' '1 2 5' '2 1 3' '2 2 1' '2 9 4' | gzip >g.gz
  expect 0 graph info - --undirected --json <g.gz
  json '.vertices == 3 and .edges == 2 and .directed == false and .weighted and .max_weight == 4'
  json '.degree.max == 2 and (.degree.histogram | map(.vertices)) == [0, 2, 1]'
  contains err 'dropped 1 self-loop'
  contains err 'dropped 1 duplicate edge'
  expect 0 graph info g.gz
  contains out 'vertices 3 edges 3 directed yes weights 3 to 5'
}

test_graph_options_settle_an_ambiguous_file() {
  printf 'n:km:a:b\n1:1.234:\xc0:7\n' >g.txt
  expect 0 graph convert g.txt - --delimiter : --header --columns a,b,km --decimal , --encoding cp1251 --text-ids
  contains out '"А" "7" 1234'
  expect 2 graph info g.txt --header --no-header
  expect 2 graph info g.txt --format metiz
  contains err "did you mean 'metis'"
}

test_graph_generate_writes_what_the_spec_loads() {
  expect 0 graph generate social --vertices 500 --degree 8 --weighted --seed 3 -o g.agb
  graph convert g.agb - >from-file
  graph convert gen:social:vertices=500,degree=8,weighted=1,seed=3 - | cmp - from-file
  expect 0 graph convert g.agb g.sg
  contains err '.sg has no weights'
}

test_graph_convert_leaves_nothing_when_it_fails() {
  echo '1 2 0.5' >g.txt
  expect 1 graph convert g.txt g.wsg
  contains err 'the weight 0.5'
  expect 2 graph convert g.txt g.xyz
  expect 1 graph convert missing.txt g.agb
  contains err 'missing.txt: cannot open'
  [[ $(echo g.*) == g.txt ]] || fail 'a partial file is left'
}

run_test "$@"
