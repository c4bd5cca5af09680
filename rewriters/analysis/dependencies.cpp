// Builds the variable dependency graph from declarations and assignments.
#include "rewriters/analysis/dependencies.hpp"

namespace approxgen::compiler {
namespace {

/// The variable that an assignment's left side is part of.
DependencyGraph::Variable stored_variable(const clang::Expr* destination) {
  for (const clang::Expr* part : find_all<clang::Expr>(destination)) {
    if (const clang::ValueDecl* variable = named_variable(part)) return variable;
  }
  return nullptr;
}

}  // namespace

DependencyGraph::DependencyGraph(const Routine& routine, const clang::Stmt* except) {
  const std::vector<const clang::Stmt*> inside = descendants(except);
  for (const clang::Stmt* node : routine.nodes) {
    if (llvm::is_contained(inside, node)) continue;
    if (const auto* statement = dyn_cast<clang::DeclStmt>(node)) {
      for (const clang::Decl* declaration : statement->decls()) {
        if (const auto* variable = dyn_cast<clang::VarDecl>(declaration)) add(variable->getInit(), variable);
      }
    }
    const Operation assignment = operation(dyn_cast<clang::Expr>(node));
    if (clang::CXXOperatorCallExpr::isAssignmentOp(assignment.kind)) {
      add(assignment.right, stored_variable(assignment.left));
    }
  }
}

void DependencyGraph::add(const clang::Stmt* source, Variable destination) {
  for (const clang::Expr* part : find_all<clang::Expr>(source)) {
    const Variable variable = named_variable(part);
    if (variable == nullptr || destination == nullptr || variable == destination) continue;
    if (!llvm::is_contained(readers_[variable], destination)) readers_[variable].push_back(destination);
  }
}

const std::vector<DependencyGraph::Variable>& DependencyGraph::readers(Variable variable) const {
  static const std::vector<Variable> none;
  const auto found = readers_.find(variable);
  return found != readers_.end() ? found->second : none;
}

std::vector<DependencyGraph::Variable> DependencyGraph::reach(std::vector<Variable> starts) const {
  for (std::size_t next = 0; next < starts.size(); ++next) {
    for (const Variable reader : readers(starts[next])) {
      if (!llvm::is_contained(starts, reader)) starts.push_back(reader);
    }
  }
  return starts;
}

}  // namespace approxgen::compiler
