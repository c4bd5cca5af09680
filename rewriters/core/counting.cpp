// Matches a loop's test with its step.
#include "rewriters/core/counting.hpp"

namespace approxgen::compiler {
namespace {

/// +1 or -1, or 0 if it is not a step of one.
int direction_of(const Operation& step, const clang::ASTContext& context) {
  if (step.is({clang::OO_PlusPlus, clang::OO_MinusMinus})) return step.kind == clang::OO_PlusPlus ? 1 : -1;
  if (step.is({clang::OO_PlusEqual, clang::OO_MinusEqual}) && integer_constant(step.right, context) == 1) {
    return step.kind == clang::OO_PlusEqual ? 1 : -1;
  }
  return 0;
}

const clang::Expr* first_value(const clang::Stmt* loop, const clang::ValueDecl* counter) {
  if (const auto* counted = dyn_cast<clang::ForStmt>(loop)) {
    const Operation start = operation(dyn_cast_or_null<clang::Expr>(counted->getInit()));
    if (start.kind == clang::OO_Equal && named_variable(start.left) == counter) return start.right;
  }
  const auto* declared = dyn_cast<clang::VarDecl>(counter);
  return declared != nullptr && !isa<clang::ParmVarDecl>(declared) ? declared->getInit() : nullptr;
}

}  // namespace

const clang::Expr* condition_of(const clang::Stmt* loop) {
  if (const auto* counted = dyn_cast<clang::ForStmt>(loop)) return counted->getCond();
  if (const auto* tested = dyn_cast<clang::WhileStmt>(loop)) return tested->getCond();
  if (const auto* tested = dyn_cast<clang::DoStmt>(loop)) return tested->getCond();
  return nullptr;
}

const clang::Expr* increment_of(const clang::Stmt* loop) {
  const auto* counted = dyn_cast<clang::ForStmt>(loop);
  return counted != nullptr ? counted->getInc() : nullptr;
}

std::vector<const clang::Expr*> conjuncts(const clang::Expr* condition) {
  const Operation both = operation(condition);
  if (both.kind != clang::OO_AmpAmp) return {condition};
  std::vector<const clang::Expr*> parts = conjuncts(both.left);
  llvm::append_range(parts, conjuncts(both.right));
  return parts;
}

std::optional<Counting> counting(const clang::Stmt* loop, const clang::Expr* test, const clang::Expr* step,
                                 const clang::ASTContext& context) {
  const Operation moved = operation(step);
  const int direction = direction_of(moved, context);
  Counting found{direction != 0 ? named_variable(moved.left) : nullptr};
  if (found.counter == nullptr) return std::nullopt;
  found.first = first_value(loop, found.counter);
  found.down = direction < 0;
  if (test == nullptr) return found;

  const Operation compared = operation(test);
  if (found.down && moved.postfix &&
      (bare(test) == bare(step) ||
       (compared.is({clang::OO_Greater, clang::OO_ExclaimEqual}) && bare(compared.left) == bare(step)))) {
    found.bound = bare(test) == bare(step) ? nullptr : compared.right;
    found.inclusive = true;
    return found;
  }
  if (!compared.is_ordering() && compared.kind != clang::OO_ExclaimEqual) return std::nullopt;
  const bool on_left = named_variable(compared.left) == found.counter;
  found.bound = on_left ? compared.right : compared.left;
  if (named_variable(on_left ? compared.left : compared.right) != found.counter ||
      mentions(found.bound, found.counter)) {
    return std::nullopt;
  }
  found.inclusive = compared.is({clang::OO_LessEqual, clang::OO_GreaterEqual});
  const bool counter_is_less = compared.is({clang::OO_Less, clang::OO_LessEqual}) == on_left;
  return compared.kind == clang::OO_ExclaimEqual || counter_is_less != found.down ? std::optional(found)
                                                                                  : std::nullopt;
}

std::optional<std::pair<Counting, const clang::Expr*>> iteration_count(const clang::Stmt* loop,
                                                                       const clang::ASTContext& context) {
  std::vector<const clang::Stmt*> steps = statements(loop_body(loop));
  steps.insert(steps.begin(), increment_of(loop));
  std::optional<std::pair<Counting, const clang::Expr*>> unbounded;
  for (const clang::Stmt* statement : steps) {
    const auto* step = dyn_cast_or_null<clang::Expr>(statement);
    const std::optional<Counting> open = counting(loop, nullptr, step, context);
    if (!open || open->down || !open->counter->getType()->isIntegerType()) continue;
    if (!unbounded) unbounded.emplace(*open, step);
    for (const clang::Expr* test : conjuncts(condition_of(loop))) {
      if (const std::optional<Counting> found = counting(loop, test, step, context))
        return std::pair(*found, step);
    }
  }
  return unbounded;
}

}  // namespace approxgen::compiler
