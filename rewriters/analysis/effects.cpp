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

FunctionEffects effects_of(const clang::FunctionDecl& function) {
  FunctionEffects effects;
  for (const Access& access : trace_function(function).accesses) {
    if (access.kind != Access::Kind::read) {
      if (effects.impurity.empty()) effects.impurity = "it " + describe(access);
      continue;
    }
    const Place& place = access.place;
    const clang::VarDecl* global = place.global();
    effects.reads_outside |= place.is_indirect() || place.root == Place::Root::unknown ||
                             (global != nullptr && !global->getType().isConstant(function.getASTContext()));
    if (place.root != Place::Root::self) continue;
    const auto* member =
        place.steps.empty() ? nullptr : dyn_cast_or_null<clang::FieldDecl>(place.steps[0].member);
    if (member == nullptr) {
      effects.reads_outside = true;
    } else if (!llvm::is_contained(effects.members_read, member)) {
      effects.members_read.push_back(member);
    }
  }
  return effects;
}

}  // namespace approxgen::compiler
