// Reads the control flow around a comparison.
#include "rewriters/numeric/conditions.hpp"

namespace approxgen::compiler::numeric {
namespace {

const clang::Stmt* tested_by(const clang::Stmt* owner) {
  if (const auto* branch = dyn_cast<clang::IfStmt>(owner)) return branch->getCond();
  if (const auto* choice = dyn_cast<clang::ConditionalOperator>(owner)) return choice->getCond();
  if (const auto* loop = dyn_cast<clang::ForStmt>(owner)) return loop->getCond();
  if (const auto* loop = dyn_cast<clang::WhileStmt>(owner)) return loop->getCond();
  if (const auto* loop = dyn_cast<clang::DoStmt>(owner)) return loop->getCond();
  return nullptr;
}

const clang::Stmt* loop_around(const Routine& routine, const clang::Stmt* node) {
  for (const clang::Stmt* above : routine.ancestors(node)) {
    if (isa<clang::LambdaExpr>(above)) break;
    if (is_loop(above)) return above;
  }
  return nullptr;
}

bool bounds_by_count(const clang::Expr* condition) {
  const Operation test = operation(condition);
  if (test.is({clang::OO_AmpAmp})) return bounds_by_count(test.left) || bounds_by_count(test.right);
  if (test.is({clang::OO_MinusMinus})) return true;
  return (test.is_ordering() || test.is({clang::OO_ExclaimEqual})) &&
         !test.left->getType()->isFloatingType() && !bare(test.left)->getType()->isBooleanType();
}

}  // namespace

Decision decision_of(const Routine& routine, const clang::Stmt* owner, const clang::Stmt* child) {
  Decision decision;
  if (tested_by(owner) != child) return decision;
  if (is_loop(owner)) return {owner};
  const clang::Stmt* loop = loop_around(routine, owner);
  for (const clang::Stmt* node : descendants(owner)) {
    if (isa<clang::ReturnStmt, clang::GotoStmt>(node) ||
        (isa<clang::BreakStmt>(node) && loop_around(routine, node) == loop)) {
      decision.ends_loop = loop;
    }
    const Invocation call = isa<clang::CallExpr>(node) ? invocation(cast<clang::Expr>(node)) : Invocation();
    decision.halts |= call.is({"vote_to_halt", "retire"});
    decision.fails |= isa<clang::CXXThrowExpr>(node) || (call.callee != nullptr && call.callee->isNoReturn());
  }
  return decision;
}

bool is_counted(const Routine& routine, const clang::Stmt* loop) {
  const auto bounds = [](const clang::Stmt* owner) {
    const auto* condition = dyn_cast_or_null<clang::Expr>(tested_by(owner));
    return condition != nullptr && bounds_by_count(condition);
  };
  return isa<clang::CXXForRangeStmt>(loop) || bounds(loop) ||
         llvm::any_of(find_all<clang::IfStmt>(loop), [&](const clang::IfStmt* branch) {
           return bounds(branch) && decision_of(routine, branch, branch->getCond()).ends_loop == loop;
         });
}

bool master_stops_on(const clang::CXXRecordDecl* program, const clang::ValueDecl* aggregator) {
  const auto* master = dyn_cast_or_null<clang::FunctionDecl>(find_member(program, "master"));
  if (master == nullptr) return false;
  return llvm::any_of(find_all<clang::IfStmt>(master->getBody()), [&](const clang::IfStmt* branch) {
    const auto stops = [](const clang::CallExpr* call) { return invocation(call).is({"stop"}); };
    const auto reads = [&](const clang::MemberExpr* member) { return member->getMemberDecl() == aggregator; };
    return llvm::any_of(find_all<clang::CallExpr>(branch), stops) &&
           llvm::any_of(find_all<clang::MemberExpr>(branch->getCond()), reads);
  });
}

std::optional<double> real_constant(const clang::Expr* expression, const clang::ASTContext& context) {
  clang::Expr::EvalResult result;
  if (expression->isValueDependent() || !expression->EvaluateAsRValue(result, context) ||
      result.HasSideEffects) {
    return std::nullopt;
  }
  if (result.Val.isInt()) return result.Val.getInt().roundToDouble(result.Val.getInt().isSigned());
  if (!result.Val.isFloat()) return std::nullopt;
  llvm::APFloat value = result.Val.getFloat();
  bool inexact = false;
  value.convert(llvm::APFloat::IEEEdouble(), llvm::APFloat::rmNearestTiesToEven, &inexact);
  return value.convertToDouble();
}

}  // namespace approxgen::compiler::numeric
