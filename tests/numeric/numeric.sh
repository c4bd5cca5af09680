#!/usr/bin/env bash
# fastmath, interp and memo from source to result: the remarks, and what the generated code computes.
# shellcheck source=tests/support/shell.sh
source "$SOURCE/tests/support/shell.sh"

cases=$SOURCE/tests/numeric/cases

# Each comment `// TECHNIQUE: TEXT` in the file needs such a remark, on its line or the next line of code.
has_remarks() {
  "$APPROXGEN" explain "$@" --no-calibration >remarks
  awk 'FILENAME == "remarks" {
         if (split($0, place, ":") > 3 && place[2] ~ /^[0-9]+$/) said[place[2]] = said[place[2]] "\n" $0
         next
       }
       match($0, /\/\/ (fastmath|interp|memo): /) {
         technique[++waiting] = "[" substr($0, RSTART + 3, RLENGTH - 5) "]"
         text[waiting] = substr($0, RSTART + RLENGTH)
       }
       !/^ *\/\// {
         for (; waiting > 0; --waiting) {
           found = 0
           for (i = split(said[FNR], lines, "\n"); i > 0; --i) {
             if (index(lines[i], text[waiting]) && (index(lines[i], technique[waiting]) || lines[i] ~ / note: /)) found = 1
           }
           ++checked
           if (!found) { print "line " FNR " lacks " technique[waiting] " " text[waiting] ":" said[FNR]; ++failed }
         }
       }
       END { exit failed || !checked }' remarks "$1" >&2 || fail "remarks are missing"
}

# run_source FILE NAME [FLAG...]: builds it as strict C++11, and keeps what it prints in NAME.
run_source() {
  "$CXX" -std=c++11 -Wall -Wextra -Wpedantic -Wshadow -Werror -I "$SOURCE/runtime/include" "${@:3}" "$1" -o program
  ./program >"$2"
}

# run_variant SPEC NAME [FLAG...]
run_variant() {
  [[ -e exact ]] || run_source "$cases/plain.cpp" exact
  expect 0 "$APPROXGEN" rewrite "$cases/plain.cpp" --function everything --variant "$1" -o "$2.cpp" --no-calibration
  run_source "$2.cpp" "$2" "${@:3}"
}

# close_to_exact NAME ERROR ROW...: no row errs by more, "exact" rows are identical, and each ROW has changed.
close_to_exact() {
  paste -d ' ' exact "$1" | awk -v limit="$2" -v wanted="${*:3}" '
    $2 != $4 { changed[$1] = 1 }
    ($2 - $4) ^ 2 > (limit * $2) ^ 2 || ($1 == "exact" && $2 != $4) || $4 ~ /nan/ || NF != 4 { print; ++failed }
    END {
      for (i = split(wanted, rows, " "); i > 0; --i) if (!changed[rows[i]]) { print rows[i] " is unchanged"; ++failed }
      exit failed > 0
    }' >&2 || fail "$1 is wrong"
}

test_remarks_on_plain_functions() { has_remarks "$cases/plain.cpp" --function everything; }

test_remarks_on_a_vertex_program() { has_remarks "$cases/program.cpp"; }

test_knobs_off_and_identical_memo_are_exact() {
  run_variant memo:entries=0+interp:level=0+fastmath:level=0 off
  cmp exact off
  run_variant memo:entries=64 identical -fsanitize=address,undefined -fno-sanitize-recover=all
  cmp exact identical
}

test_fastmath() {
  run_variant fastmath fast
  close_to_exact fast 1e-3 softplus sigmoid tempered blend entropy magnitude converted density log_sum_exp
}

test_interp() {
  run_variant interp fitted
  close_to_exact fitted 5e-4 softplus sigmoid tempered entropy magnitude density
}

test_memo_on_similar_input() {
  run_variant memo:bits=10 similar
  close_to_exact similar 2e-2 softplus blend entropy density score log_sum_exp
}

test_all_three_combine() {
  run_variant memo:bits=12+interp:level=3+fastmath:level=3 all -O2
  close_to_exact all 1e-2 softplus blend converted score
}

test_the_named_function_is_itself_wrapped() {
  cat >in.cpp <<'CODE'
#include <cmath>
#include <cstdio>
long paths(int rows, int columns) {
  return rows == 0 || columns == 0 ? 1 : paths(rows - 1, columns) + paths(rows, columns - 1);
}
double curve(double scale, double x) { return scale * std::erf(x); }
int main() {
  double sum = 0;
  for (int step = 1; step < 100; ++step) sum += curve(2, step / 99.0);
  std::printf("%ld %.5f %.17g\n", paths(SIDE, SIDE), sum, sum);
}
CODE
  expect 0 "$APPROXGEN" rewrite in.cpp --function paths --variant memo -o paths.cpp -- -DSIDE=30
  run_source paths.cpp paths -DSIDE=30
  contains paths 118264581564861424
  expect 0 "$APPROXGEN" rewrite in.cpp --function curve --variant interp -o curve.cpp -- -DSIDE=1
  run_source curve.cpp curve -DSIDE=1
  [[ $(cut -d ' ' -f 2 curve) == "$(cut -d ' ' -f 2 paths)" && $(cut -d ' ' -f 3 curve) != "$(cut -d ' ' -f 3 paths)" ]]
  expect 1 "$APPROXGEN" rewrite in.cpp --function paths --variant interp -o none.cpp -- -DSIDE=1
  contains err 'does not take and return a float or a double'
}

test_the_engine_gives_one_result_at_any_thread_count() {
  local run=("$APPROXGEN" run beliefprop gen:social:vertices=3000 --set agreement=0.52) variant
  expect 0 "${run[@]}" -o exact
  expect 0 "${run[@]}" --variant memo -o identical
  cmp exact identical
  for variant in fastmath interp memo:bits=8 memo:bits=8+interp+fastmath; do
    expect 0 "${run[@]}" --variant "$variant" --threads 1 -o one
    expect 0 "${run[@]}" --variant "$variant" --threads 3 -o three
    cmp one three
    ! cmp -s exact one || fail "$variant changed nothing"
    paste exact one | awk '($2 - $4) ^ 2 > 1e-4 { exit 1 }' || fail "$variant is far off"
  done
}

run_test "$@"
