// `memo` of a helper: a costly pure function runs inside approx::memoize, with all that it reads as the key.
#include "rewriters/numeric/helper.hpp"
#include "rewriters/numeric/key_types.hpp"
#include "rewriters/numeric/rewriters.hpp"
#include "rewriters/numeric/uses.hpp"

namespace approxgen::compiler::numeric {
namespace {

// In additions, as FunctionInputs::cost.
constexpr double lookup_cost = 35;
constexpr double key_word_cost = 4;
constexpr double container_words = 8;

double cost_of_lookup(const Target& target, const PureHelper& helper) {
  double words = 0;
  for (const KeyPart& part : helper.key) {
    const auto bits = static_cast<double>(target.context().getTypeSize(part.type));
    words += is_key_container(part.type, target.context()) ? container_words : std::max(1.0, bits / 64);
  }
  return lookup_cost + key_word_cost * words;
}

std::string why_not_remembered(const Target& target, const PureHelper& helper) {
  if (!helper.obstacle.empty()) return helper.obstacle;
  if (!is_storable(helper.function().getReturnType())) {
    return "its result refers to other data, or cannot be default-constructed and copied";
  }
  const auto can_copy = [](const clang::VarDecl* parameter) {
    return is_self_contained(parameter->getType());
  };
  if (!llvm::all_of(helper.inputs.changed, can_copy))
    return "it changes a parameter that refers to other data";
  return helper.inputs.cost < cost_of_lookup(target, helper) ? "it costs less than a look-up" : "";
}

/// A parameter goes through memoize if the function changes its copy, or if it holds numbers to round. The
/// rest are read in place.
std::vector<const clang::ParmVarDecl*> passed_parameters(const PureHelper& helper) {
  std::vector<const clang::ParmVarDecl*> passed;
  for (const clang::ParmVarDecl* parameter : helper.function().parameters()) {
    const clang::QualType type = parameter->getType();
    const clang::QualType object = type.getNonReferenceType();
    const bool binds_to_copy =
        !type->isReferenceType() || (type->isLValueReferenceType() && object.isConstQualified());
    const bool rounds = llvm::any_of(helper.key, [&](const KeyPart& part) {
      return part.parameter == parameter && is_roundable(part.type) &&
             (part.text == parameter->getName() || !part.type.isConstQualified());
    });
    if (helper.inputs.changed.contains(parameter) ||
        (rounds && binds_to_copy && !object->isArrayType() &&
         (is_self_contained(object) || object.isTriviallyCopyableType(helper.function().getASTContext())))) {
      passed.push_back(parameter);
    }
  }
  return passed;
}

std::string argument_text(const PureHelper& helper, const clang::ParmVarDecl* parameter) {
  std::string name = parameter->getNameAsString();
  std::string parts;
  for (const KeyPart& part : helper.key) {
    if (part.parameter != parameter) continue;
    if (part.text == name) return name;
    parts += ", " + part.text;
  }
  return fmt::format("approxgen::approx::fields({}{})", name, parts);
}

/// Why `bits` must not apply.
std::string why_identical_only(const Target& target, const PureHelper& helper,
                               llvm::ArrayRef<const clang::ParmVarDecl*> passed) {
  bool rounds = false;
  for (const KeyPart& part : helper.key) {
    if (!llvm::is_contained(passed, part.parameter) || !is_roundable(part.type)) continue;
    rounds = true;
    const std::string reason = fragile_argument(target, *helper.routine, *part.parameter);
    if (!reason.empty()) return fmt::format("'{}' {}", part.parameter->getNameAsString(), reason);
  }
  if (!rounds) return "none of its arguments can be rounded";
  if (helper.inputs.recursive && helper.routine == &target.entry())
    return "each level of its recursion would round again";
  const std::string reason = fragile_call(target, *helper.routine);
  return reason.empty() ? "" : "its result " + reason;
}

class MemoRewriter final : public Rewriter {
 public:
  Technique technique() const override { return Technique::memo; }

  void analyse(Target& target) override {
    for (const Routine* routine : target.routines()) {
      const clang::FunctionDecl& function = *routine->function;
      const bool asked = routine == &target.entry() && target.program() == nullptr;
      if (function.getReturnType()->isVoidType()) {
        if (asked) refuse(target, function, "it returns nothing");
        continue;
      }
      PureHelper helper = examine_helper(target, *routine);
      const std::string reason = why_not_remembered(target, helper);
      if (reason.empty()) {
        helpers_.push_back(std::move(helper));
      } else if (asked || helper.inputs.cost >= lookup_cost / 2) {
        // Accessors and one-liners are not worth a remark.
        refuse(target, function, reason);
      }
    }
  }

  void rewrite(Target& target, const Observations& /*observations*/, Draft& draft) override {
    for (const PureHelper& helper : helpers_) {
      const std::vector<const clang::ParmVarDecl*> passed = passed_parameters(helper);
      std::vector<std::string> arguments;
      arguments.reserve(passed.size());
      for (const clang::ParmVarDecl* parameter : passed)
        arguments.push_back(argument_text(helper, parameter));
      const std::string identical = why_identical_only(target, helper, passed);
      const std::string knobs = target.knobs() + ".memo";
      wrap_helper(target, helper, "memoize",
                  identical.empty() ? knobs : "approxgen::approx::identical(" + knobs + ")", passed,
                  arguments, draft);
      draft.includes.insert("approxgen/approx/memo.hpp");
      target.facts.memo_helpers = true;

      const clang::SourceLocation place = helper.function().getLocation();
      Remark& remark = target.remark(
          Remark::Kind::applied, technique(), place,
          fmt::format("results of {} are remembered for {} inputs, keyed on ({})", helper.name(),
                      identical.empty() ? "similar" : "identical", setting_of(helper, {})));
      if (!identical.empty())
        remark.notes.push_back({remark.where, "`bits` has no effect here: " + identical});
    }
  }

 private:
  void refuse(Target& target, const clang::FunctionDecl& function, const std::string& reason) const {
    target.remark(Remark::Kind::refused, technique(), function.getLocation(),
                  fmt::format("'{}', because {}", function.getNameAsString(), reason));
  }

  std::vector<PureHelper> helpers_;
};

}  // namespace

std::unique_ptr<Rewriter> make_memo_rewriter() { return std::make_unique<MemoRewriter>(); }

}  // namespace approxgen::compiler::numeric
