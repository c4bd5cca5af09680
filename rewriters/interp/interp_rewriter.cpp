// `interp`: a pure function of one real number runs inside approx::interpolate. The fit is made as the
// program runs, because only then are its parameters and the range of its arguments known.
#include "rewriters/interp/steady.hpp"
#include "rewriters/numeric/helper.hpp"
#include "rewriters/numeric/key_types.hpp"
#include "rewriters/numeric/rewriters.hpp"
#include "rewriters/numeric/uses.hpp"

namespace approxgen::compiler::numeric {
namespace {

/// Of finding and evaluating a piece, in additions. A lone exp or log is no slower.
constexpr double piece_cost = 24;

struct FittedHelper {
  PureHelper helper;
  /// What it is a function of. Null if there is an obstacle.
  const clang::ParmVarDecl* variable = nullptr;
  std::string obstacle;
};

bool can_be_variable(const clang::ParmVarDecl* parameter) {
  const clang::QualType type = parameter->getType();
  return is_real(type) || (type->isLValueReferenceType() && type->getPointeeType().isConstQualified() &&
                           is_real(type->getPointeeType()));
}

/// The one parameter that varies from call to call, or else the first real one.
void choose_variable(const Target& target, FittedHelper& fitted) {
  const clang::FunctionDecl& function = fitted.helper.function();
  std::vector<const clang::ParmVarDecl*> used;
  std::vector<const clang::ParmVarDecl*> varying;
  for (const clang::ParmVarDecl* parameter : function.parameters()) {
    if (llvm::none_of(fitted.helper.key, [&](const KeyPart& part) { return part.parameter == parameter; }))
      continue;
    if (can_be_variable(parameter)) used.push_back(parameter);
    if (!is_steady(target, function, parameter)) varying.push_back(parameter);
  }
  const bool reads_object =
      llvm::any_of(fitted.helper.inputs.paths, [](const InputPath& path) { return path.root == nullptr; });
  if (varying.size() > 1) {
    fitted.obstacle = fmt::format("both '{}' and '{}' vary from call to call, and a fit has one variable",
                                  varying[0]->getNameAsString(), varying[1]->getNameAsString());
  } else if (reads_object && !is_steady(target, function, nullptr)) {
    fitted.obstacle = "it is called on many objects, each of which would need its own fit";
  } else if (used.empty() || (!varying.empty() && !can_be_variable(varying[0]))) {
    fitted.obstacle = "what varies from call to call is not a float or double argument";
  } else {
    fitted.variable = varying.empty() ? used[0] : varying[0];
  }
}

std::string why_not_fitted(const Target& target, FittedHelper& fitted) {
  const PureHelper& helper = fitted.helper;
  if (!helper.obstacle.empty()) return helper.obstacle;
  if (helper.inputs.cost < piece_cost) return "it costs less than a table would";
  if (helper.inputs.recursive && helper.routine == &target.entry()) return "it is recursive";
  choose_variable(target, fitted);
  if (fitted.variable == nullptr) return fitted.obstacle;
  for (const clang::ParmVarDecl* parameter : helper.function().parameters()) {
    if (parameter != fitted.variable && helper.inputs.changed.contains(parameter)) {
      return fmt::format("it changes its parameter '{}'", parameter->getNameAsString());
    }
  }
  const std::string reason = fragile_argument(target, *helper.routine, *fitted.variable);
  return reason.empty() ? "" : fmt::format("'{}' {}", fitted.variable->getNameAsString(), reason);
}

class InterpRewriter final : public Rewriter {
 public:
  Technique technique() const override { return Technique::interp; }

  void analyse(Target& target) override {
    for (const Routine* routine : target.routines()) {
      const clang::FunctionDecl& function = *routine->function;
      if (!is_real(function.getReturnType()) || llvm::none_of(function.parameters(), can_be_variable)) {
        if (routine == &target.entry() && target.in_place()) {
          refuse(target, function, "it does not take and return a float or a double");
        }
        continue;
      }
      FittedHelper fitted{examine_helper(target, *routine), nullptr, ""};
      const std::string reason = why_not_fitted(target, fitted);
      if (reason.empty()) {
        helpers_.push_back(std::move(fitted));
      } else {
        refuse(target, function, reason);
      }
    }
  }

  void rewrite(Target& target, const Observations& /*observations*/, Draft& draft) override {
    for (const auto& [helper, variable, obstacle] : helpers_) {
      if (!keep_fragile_calls_exact(target, *helper.routine, technique(), draft)) continue;
      const std::string name = variable->getNameAsString();
      wrap_helper(target, helper, "interpolate", target.knobs() + ".interp", {variable}, {name}, draft);
      draft.includes.insert("approxgen/approx/interp.hpp");
      target.facts.interp = true;

      const std::string setting = setting_of(helper, {variable});
      target.remark(
          Remark::Kind::applied, technique(), helper.function().getLocation(),
          fmt::format("{} becomes piecewise cubics in '{}', fitted where it is called{}", helper.name(), name,
                      setting.empty() ? "" : " and again whenever (" + setting + ") changes"));
    }
  }

 private:
  void refuse(Target& target, const clang::FunctionDecl& function, const std::string& reason) const {
    target.remark(Remark::Kind::refused, technique(), function.getLocation(),
                  fmt::format("'{}', because {}", function.getNameAsString(), reason));
  }

  std::vector<FittedHelper> helpers_;
};

}  // namespace

std::unique_ptr<Rewriter> make_interp_rewriter() { return std::make_unique<InterpRewriter>(); }

}  // namespace approxgen::compiler::numeric
