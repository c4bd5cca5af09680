// A forward walk over the syntax tree. It ignores the order of statements, and treats a field as one place in
// all objects, so that it sees through references and errs toward finding a use.
#include "rewriters/numeric/uses.hpp"

#include <cmath>

#include "rewriters/numeric/conditions.hpp"

namespace approxgen::compiler::numeric {
namespace {

/// What has happened to the number so far.
enum class Stage {
  unchanged,
  computed,
  /// It has been through a subtraction, so whether it is zero depends on its last bits.
  cancelled,
  /// Only the outcome of comparing it is left.
  compared,
};

/// The variable, field or accessor such as `value()` through which an expression is written.
const clang::ValueDecl* storage_of(const clang::Expr* place, bool outermost) {
  place = uncast(place);
  if (const auto* reference = dyn_cast<clang::DeclRefExpr>(place)) return reference->getDecl();
  if (const auto* member = dyn_cast<clang::MemberExpr>(place)) {
    const clang::ValueDecl* base = outermost ? storage_of(member->getBase(), true) : nullptr;
    return base != nullptr ? base : member->getMemberDecl();
  }
  if (const Operation step = operation(place); step.left != nullptr) return storage_of(step.left, outermost);
  const Invocation call = invocation(place);
  if (call.object == nullptr || is_class(call.object->getType(), "approxgen", {"Vertex"})) return call.callee;
  return is_library(call.callee) ? storage_of(call.object, outermost) : call.callee;
}

bool names_storage(const clang::Stmt* node, const clang::ValueDecl* storage) {
  if (const auto* reference = dyn_cast<clang::DeclRefExpr>(node)) return reference->getDecl() == storage;
  const auto* member = dyn_cast<clang::MemberExpr>(node);
  return member != nullptr && member->getMemberDecl() == storage;
}

bool is_alias(clang::QualType type) {
  return (type->isReferenceType() || type->isPointerType()) && !type->getPointeeType().isConstQualified();
}

class NumberFlow {
 public:
  /// With `of_argument`, the walk starts at a parameter, and the number is moved before the routine runs.
  NumberFlow(const Target& target, const Routine& origin, bool of_argument)
      : target_(target), routines_(target.routines()), origin_(origin), of_argument_(of_argument) {}

  void follow(const Routine& routine, const clang::Stmt* value, Stage stage) {
    if (!fragile_.empty() || !seen_.emplace(value, stage).second) return;
    const clang::Stmt* user = routine.parent(value);
    if (user == nullptr) return;
    if (stage == Stage::compared) decide(routine, user, decision_of(routine, user, value));
    if (const auto* expression = dyn_cast<clang::Expr>(user)) {
      through_expression(routine, *expression, value, stage);
    } else if (isa<clang::ReturnStmt>(user)) {
      through_return(routine, user, stage);
    } else if (const auto* declarations = dyn_cast<clang::DeclStmt>(user)) {
      through_declarations(*declarations, value, stage);
    } else if (const auto* loop = dyn_cast<clang::CXXForRangeStmt>(user);
               loop && loop->getRangeInit() == value) {
      follow_reads(loop->getLoopVariable(), stage);
    }
  }

  void follow_reads(const clang::ValueDecl* storage, Stage stage) {
    if (storage == nullptr || !seen_.emplace(storage, stage).second) return;
    if (const auto* parts = dyn_cast<clang::DecompositionDecl>(storage)) {
      for (const clang::BindingDecl* part : parts->bindings()) follow_reads(part, stage);
    }
    for (const Routine* routine : routines_) {
      for (const clang::Stmt* node : routine->nodes) {
        if (names_storage(node, storage)) follow(*routine, node, stage);
      }
    }
  }

  /// A result that only a convergence test reads is part of the test. One that is also an output is the thing
  /// being tested, and may be approximate.
  std::string verdict() const {
    const bool is_output =
        of_argument_ ? !origin_.function->getReturnType()->isBooleanType() : reaches_output_;
    return !fragile_.empty() || is_output ? fragile_ : test_;
  }

 private:
  std::string at(const char* text, const clang::Stmt* node) const {
    return fmt::format("{} on line {}", text, target_.source().locate(node->getBeginLoc()).line);
  }
  void refuse(const char* text, const clang::Stmt* node) {
    if (fragile_.empty()) fragile_ = at(text, node);
  }

  void decide(const Routine& routine, const clang::Stmt* owner, const Decision& decision) {
    if (decision.ends_loop != nullptr && !is_counted(routine, decision.ends_loop)) {
      refuse("decides when a loop with no limit on its rounds ends,", decision.ends_loop);
    } else if (decision.fails && of_argument_) {
      refuse("decides whether the function fails", owner);
    } else if (decision.ends_loop != nullptr || decision.halts) {
      test_ = at("serves only the convergence test", owner);
    }
  }

  void through_expression(const Routine& routine, const clang::Expr& user, const clang::Stmt* value,
                          Stage stage) {
    if (const auto* conversion = dyn_cast<clang::CastExpr>(&user)) {
      if (conversion->getCastKind() == clang::CK_FloatingToIntegral)
        return refuse("becomes an integer", &user);
      const bool tested = conversion->getCastKind() == clang::CK_FloatingToBoolean;
      return follow(routine, &user, tested ? Stage::compared : stage);
    }
    if (const auto* binary = dyn_cast<clang::BinaryOperator>(&user)) {
      return through_operator(routine, *binary, value, stage);
    }
    if (const auto* call = dyn_cast<clang::CallExpr>(&user))
      return through_call(routine, *call, value, stage);
    if (isa<clang::LambdaExpr>(user)) return through_captures(cast<clang::LambdaExpr>(user), value, stage);
    if (stage != Stage::compared && user.getType()->isIntegralOrEnumerationType()) return;
    if (stage == Stage::compared && user.getType()->isFloatingType()) return;
    const bool same = stage != Stage::unchanged || !isa<clang::UnaryOperator>(user);
    follow(routine, &user, same ? stage : Stage::computed);
  }

  void through_operator(const Routine& routine, const clang::BinaryOperator& user, const clang::Stmt* value,
                        Stage stage) {
    const bool on_left = user.getLHS() == value;
    if (on_left && (user.getOpcode() == clang::BO_Assign || user.isCommaOp())) return;
    if (user.isComparisonOp() && user.getLHS()->getType()->isFloatingType()) {
      return through_comparison(routine, user, on_left ? user.getRHS() : user.getLHS(), stage);
    }
    if (stage != Stage::compared && user.isComparisonOp()) return;
    if (stage != Stage::compared && user.getOpcode() != clang::BO_Assign) {
      if (user.isAssignmentOp() && user.getType()->isIntegerType())
        return refuse("becomes an integer", &user);
      const bool subtracts = user.getOpcode() == clang::BO_Sub || user.getOpcode() == clang::BO_SubAssign;
      stage = subtracts ? Stage::cancelled : std::max(stage, Stage::computed);
    }
    if (user.isAssignmentOp()) store(user.getLHS(), stage);
    follow(routine, &user, stage);
  }

  /// No approximation moves a result to or from zero or infinity, or an argument to or past a power of two.
  void through_comparison(const Routine& routine, const clang::BinaryOperator& test, const clang::Expr* other,
                          Stage stage) {
    const std::optional<double> limit = real_constant(other, target_.context());
    int exponent = 0;
    const bool kept =
        limit && stage != Stage::cancelled &&
        (*limit == 0 || std::isinf(*limit) ||
         (of_argument_ && stage == Stage::unchanged && std::frexp(std::fabs(*limit), &exponent) == 0.5));
    if (kept || same_expression(test.getLHS(), test.getRHS(), target_.context())) return;
    if (test.isEqualityOp()) return refuse("is compared for equality", &test);
    follow(routine, &test, Stage::compared);
  }

  void through_call(const Routine& routine, const clang::CallExpr& user, const clang::Stmt* value,
                    Stage stage) {
    const Invocation call = invocation(&user);
    const Stage after = std::max(stage, Stage::computed);
    if (call.callee == nullptr) return follow(routine, &user, after);
    const auto place = static_cast<unsigned>(llvm::find(call.arguments, value) - call.arguments.begin());
    const bool is_argument = place < call.arguments.size();
    const clang::FunctionDecl* defined = nullptr;
    if (is_argument && !is_library(call.callee) && call.callee->hasBody(defined) &&
        place < defined->getNumParams()) {
      follow_reads(defined->getParamDecl(place), stage);
    } else if (is_argument && stage != Stage::compared) {
      into_library(user, call, stage);
    }
    const bool whole_number = user.getType()->isIntegralOrEnumerationType();
    if (whole_number == (stage == Stage::compared) && !call.is_std({"isnan", "isinf", "isfinite"})) {
      follow(routine, &user, call.is({"value"}) ? stage : after);
    }
  }

  void into_library(const clang::CallExpr& user, const Invocation& call, Stage stage) {
    const llvm::StringRef name = call.callee->getBuiltinID() != 0 ? call.name.rtrim('f') : call.name;
    const Names rounding = {"floor", "ceil",  "trunc",  "round",     "lround",   "llround",
                            "rint",  "lrint", "llrint", "nearbyint", "ilogb",    "logb",
                            "fmod",  "mod",   "modf",   "remainder", "bit_cast", "memcpy"};
    if (call.object == nullptr && llvm::is_contained(rounding, name))
      return refuse("is rounded or cut up", &user);
    if (operation(&user).is({clang::OO_EqualEqual, clang::OO_ExclaimEqual})) {
      return refuse("is compared for equality", &user);
    }
    if (call.object == nullptr) {
      reaches_output_ |= user.getType()->isVoidType() || call.is({"transform", "printf", "fprintf"});
    } else if (is_class(call.object->getType(), "approxgen", {"Vertex"})) {
      reaches_output_ = true;
    } else if (master_stops_on(target_.program(), storage_of(call.object, false))) {
      test_ = at("serves only the convergence test that reads the aggregator", &user);
    } else if (const auto* method = dyn_cast<clang::CXXMethodDecl>(call.callee);
               method && !method->isConst()) {
      store(call.object, stage);
    }
  }

  void through_return(const Routine& routine, const clang::Stmt* statement, Stage stage) {
    for (const clang::Stmt* above : routine.ancestors(statement)) {
      if (isa<clang::LambdaExpr>(above)) return follow(routine, above, stage);
    }
    if (&routine == &origin_ || &routine == &target_.entry()) {
      reaches_output_ |= stage != Stage::compared || &routine == &target_.entry();
      if (stage != Stage::compared) return;
    }
    // A number that came in through a parameter has already been followed out of that one call.
    if (!of_argument_ || stage == Stage::compared) {
      for (const CallSite& site : call_sites(target_, routine)) follow(*site.caller, site.call, stage);
    }
  }

  void through_declarations(const clang::DeclStmt& statement, const clang::Stmt* value, Stage stage) {
    for (const clang::Decl* declaration : statement.decls()) {
      const auto* variable = dyn_cast<clang::VarDecl>(declaration);
      if (variable == nullptr || variable->getInit() != value) continue;
      if (variable->isStaticLocal()) refuse("is kept for good in the static variable", &statement);
      follow_reads(variable, stage);
    }
  }

  void through_captures(const clang::LambdaExpr& lambda, const clang::Stmt* value, Stage stage) {
    for (const clang::LambdaCapture& capture : lambda.captures()) {
      const auto* variable =
          lambda.isInitCapture(&capture) ? cast<clang::VarDecl>(capture.getCapturedVar()) : nullptr;
      if (variable != nullptr && variable->getInit() == value) follow_reads(variable, stage);
    }
  }

  void store(const clang::Expr* place, Stage stage) {
    if (!stored_.emplace(place, stage).second) return;
    follow_reads(storage_of(place, false), stage);
    const auto* variable = dyn_cast_or_null<clang::VarDecl>(storage_of(place, true));
    const bool is_local = variable != nullptr && variable->hasLocalStorage();
    if (is_local && is_alias(variable->getType()) && variable == storage_of(place, false)) {
      store_through(*variable, stage);
    }
    if (stage == Stage::compared) return;
    reaches_output_ |= !is_local || is_alias(variable->getType()) || !variable->getType()->isScalarType();
  }

  void store_through(const clang::VarDecl& alias, Stage stage) {
    const auto* parameter = dyn_cast<clang::ParmVarDecl>(&alias);
    if (parameter == nullptr && alias.getInit() != nullptr) return store(alias.getInit(), stage);
    for (const Routine* routine : routines_) {
      if (parameter == nullptr || parameter->getDeclContext() != routine->function) continue;
      for (const CallSite& site : call_sites(target_, *routine)) {
        store(invocation(site.call).arguments[parameter->getFunctionScopeIndex()], stage);
      }
    }
  }

  const Target& target_;
  const std::vector<const Routine*> routines_;
  const Routine& origin_;
  const bool of_argument_;
  std::set<std::pair<const void*, Stage>> seen_;
  std::set<std::pair<const void*, Stage>> stored_;
  std::string fragile_;
  std::string test_;
  bool reaches_output_ = false;
};

}  // namespace

std::vector<CallSite> call_sites(const Target& target, const Routine& callee) {
  std::vector<CallSite> sites;
  for (const Routine* caller : target.routines()) {
    for (const Call& call : caller->calls) {
      if (call.callee == &callee) sites.push_back({caller, call.expression});
    }
  }
  return sites;
}

std::string fragile_result(const Target& target, const Routine& routine, const clang::Expr* result) {
  // A count or a choice is as fragile as the numbers inside the function that made it, which are asked apart.
  if (result->getType()->isIntegralOrEnumerationType()) return "";
  NumberFlow flow(target, routine, false);
  flow.follow(routine, result, Stage::computed);
  return flow.verdict();
}

std::string fragile_argument(const Target& target, const Routine& routine,
                             const clang::ParmVarDecl& parameter) {
  NumberFlow flow(target, routine, true);
  flow.follow_reads(&parameter, Stage::unchanged);
  return flow.verdict();
}

std::string fragile_call(const Target& target, const Routine& routine) {
  for (const CallSite& site : call_sites(target, routine)) {
    std::string reason = fragile_result(target, *site.caller, site.call);
    if (reason.empty()) reason = fragile_call(target, *site.caller);
    if (!reason.empty()) return reason;
  }
  return "";
}

bool keep_fragile_calls_exact(Target& target, const Routine& routine, Technique technique, Draft& draft) {
  bool reached = &routine == &target.entry();
  for (const CallSite& site : call_sites(target, routine)) {
    const std::string reason = fragile_result(target, *site.caller, site.call);
    if (reason.empty()) {
      reached |= keep_fragile_calls_exact(target, *site.caller, technique, draft) &&
                 !draft.exact_calls.contains(site.call);
      continue;
    }
    draft.exact_calls.insert(site.call);
    target.remark(
        Remark::Kind::refused, technique, site.call->getExprLoc(),
        fmt::format("this call to '{}', because its result {}", routine.function->getNameAsString(), reason));
  }
  return reached;
}

}  // namespace approxgen::compiler::numeric
