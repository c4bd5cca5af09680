// Summaries of traces.
#include "rewriters/analysis/effects.hpp"

namespace approxgen::compiler {

Origin& Origin::operator|=(const Origin& other) {
  message |= other.message;
  position |= other.position;
  local |= other.local;
  random |= other.random;
  copied.insert(other.copied.begin(), other.copied.end());
  computed.insert(other.computed.begin(), other.computed.end());
  steering.insert(other.steering.begin(), other.steering.end());
  comparisons.insert(other.comparisons.begin(), other.comparisons.end());
  return *this;
}

Origin Origin::after_arithmetic() const {
  Origin result = *this;
  result.computed.insert(copied.begin(), copied.end());
  result.copied.clear();
  return result;
}

Origin Origin::as_steering() const { return {message, false, local, random, {}, {}, reads(), comparisons}; }

std::set<int> Origin::reads() const {
  std::set<int> all = steering;
  all.insert(copied.begin(), copied.end());
  all.insert(computed.begin(), computed.end());
  return all;
}

std::string describe(const Access& access) {
  switch (access.kind) {
    case Access::Kind::engine:
    case Access::Kind::draw:
      return "calls '" + access.name + "'";
    case Access::Kind::assumed:
    case Access::Kind::unknown:
      return "calls " + access.name + ", whose effects are unknown";
    case Access::Kind::exit:
      return "can end early, by '" + access.name + "'";
    default:
      return "writes to " + access.place.describe();
  }
}

}  // namespace approxgen::compiler
