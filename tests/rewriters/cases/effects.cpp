// Loops that write outside the call or end early. Each must stay exact and say why.
#include <algorithm>
#include <cstdio>
#include <functional>

#include "harness.hpp"

namespace {

namespace one_that_is_sampled {
double update(const Values& msgs) {
  double sum = 100;
  // expect: sampled: the sum in 'sum' is scaled by n/m
  for (double m : msgs) sum += m;
  return sum;
}
}  // namespace one_that_is_sampled
CASE(one_that_is_sampled, unbiased);

namespace outside_write {
long visits = 0;
double update(const Values& msgs) {
  double sum = 0;
  // expect: left exact: it writes to 'visits', which is shared
  for (double m : msgs) {
    sum += m;
    ++visits;
  }
  return sum;
}
}  // namespace outside_write
CASE(outside_write, unchanged);

namespace outside_write_in_helper {
double last = 0;
double noted(double m) { return last = m; }
double update(const Values& msgs) {
  double sum = 0;
  // expect: left exact: it writes to 'last', which is shared
  for (double m : msgs) sum += noted(m);
  return sum;
}
}  // namespace outside_write_in_helper
CASE(outside_write_in_helper, unchanged);

namespace scatter {
void scatter(const Values& values, Values& out) {
  // expect: left exact: it writes to 'out', at a place that the message picks
  for (double m : values) out[std::size_t(m)] += 1;
}
double update(const Values& msgs) {
  Values scores(20);
  scatter(msgs, scores);
  return scores[11];
}
}  // namespace scatter
CASE(scatter, unchanged);

namespace elementwise {
double update(const Values& msgs) {
  Values out(msgs.size() + 1);
  // expect: left exact: it writes to 'out', an element for each message
  for (std::size_t i = 0; i < msgs.size(); ++i) out[i] += msgs[i];
  return out[0];
}
}  // namespace elementwise
CASE(elementwise, unchanged);

namespace prints {
double update(const Values& msgs) {
  double sum = 0;
  // expect: left exact: it calls 'puts', whose effects are unknown
  for (double m : msgs) {
    if (m < 0) std::puts("negative");
    sum += m;
  }
  return sum;
}
}  // namespace prints
CASE(prints, unchanged);

namespace callback {
double update(const Values& msgs) {
  double sum = 0;
  const std::function<double(double)> weigh = [](double m) { return m; };
  // expect: left exact: it calls a std::function
  for (double m : msgs) sum += weigh(m);
  return sum;
}
}  // namespace callback
CASE(callback, unchanged);

namespace breaks {
double update(const Values& msgs) {
  double sum = 0;
  // expect: left exact: it can end early, by 'break'
  for (double m : msgs) {
    if (m > 13) break;
    sum += m;
  }
  return sum;
}
}  // namespace breaks
CASE(breaks, unchanged);

namespace returns {
double update(const Values& msgs) {
  double sum = 0;
  // expect: left exact: it can end early, by 'return'
  for (double m : msgs) {
    if (m > 13) return m;
  }
  return sum;
}
}  // namespace returns
CASE(returns, unchanged);

namespace stops_by_its_condition {
double update(const Values& msgs) {
  double sum = 0;
  // expect: left exact: how far it runs depends on 'sum'
  for (std::size_t i = 0; i < msgs.size() && sum < 500; ++i) sum += msgs[i];
  return sum;
}
}  // namespace stops_by_its_condition
CASE(stops_by_its_condition, unchanged);

namespace skips_by_its_counter {
double update(const Values& msgs) {
  double sum = 0;
  // expect: left exact: how far it runs depends on 'i'
  for (std::size_t i = 0; i < msgs.size(); ++i) {
    if (msgs[i] > 12) ++i;
    sum += 1;
  }
  return sum;
}
}  // namespace skips_by_its_counter
CASE(skips_by_its_counter, unchanged);

namespace searches {
double update(const Values& msgs) {
  double sum = 0;
  // expect: left exact: it can end early
  sum = std::any_of(msgs.begin(), msgs.end(), [](double m) { return m > 14.9; });
  return sum;
}
}  // namespace searches
CASE(searches, unchanged);

}  // namespace
