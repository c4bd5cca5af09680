// Traces arguments back to constants, members, globals and the engine's per-superstep values.
#include "rewriters/interp/steady.hpp"

#include "rewriters/numeric/inputs.hpp"

namespace approxgen::compiler::numeric {
namespace {

class Steadiness {
 public:
  explicit Steadiness(const Target& target) : target_(target) {
    for (const Routine* routine : target.routines()) callers_.push_back(routine->function);
    if (target.program() == nullptr) add_functions(*target.context().getTranslationUnitDecl());
  }

  bool of_input(const clang::FunctionDecl& function, const clang::ParmVarDecl* parameter) {
    if (target_.program() != nullptr && &function == target_.entry().function) return parameter == nullptr;
    if (!asked_.emplace(&function, parameter).second) return true;
    for (const clang::FunctionDecl* caller : callers_) {
      for (const clang::CallExpr* expression : find_all<clang::CallExpr>(caller->getBody())) {
        const Invocation call = invocation(expression);
        if (call.callee == nullptr || call.callee->getCanonicalDecl() != function.getCanonicalDecl())
          continue;
        const clang::Expr* given =
            parameter != nullptr ? call.arguments[parameter->getFunctionScopeIndex()] : call.object;
        if (given != nullptr && !of_node(*caller, given)) return false;
      }
    }
    return true;
  }

 private:
  void add_functions(const clang::DeclContext& scope) {
    for (const clang::Decl* declaration : scope.decls()) {
      if (is_library(declaration)) continue;
      if (const auto* function = dyn_cast<clang::FunctionDecl>(declaration)) {
        if (function->doesThisDeclarationHaveABody() && !function->isTemplated())
          callers_.push_back(function);
      } else if (const auto* inner = dyn_cast<clang::DeclContext>(declaration)) {
        add_functions(*inner);
      }
    }
  }

  bool of_node(const clang::FunctionDecl& function, const clang::Stmt* node) {
    if (isa<clang::CXXThisExpr>(node)) return of_input(function, nullptr);
    if (const auto* reference = dyn_cast<clang::DeclRefExpr>(node))
      return of_variable(function, reference->getDecl());
    if (const auto* expression = dyn_cast<clang::CallExpr>(node)) {
      const Invocation call = invocation(expression);
      if (call.object != nullptr && is_class(call.object->getType(), "approxgen", {"Vertex"})) {
        return call.is({"superstep", "graph_size", "totals", "graph"});
      }
      if (call.is({"rand", "random", "drand48"})) return false;
    }
    return llvm::all_of(children(node), [&](const clang::Stmt* child) { return of_node(function, child); });
  }

  bool of_variable(const clang::FunctionDecl& function, const clang::ValueDecl* named) {
    const auto* variable = dyn_cast<clang::VarDecl>(named);
    if (variable == nullptr || !variable->hasLocalStorage()) return !isa<clang::BindingDecl>(named);
    if (variable->isCXXForRangeDecl()) return false;
    // A struct of settings is often filled in field by field, before the work begins.
    if (!variable->getType().getNonReferenceType()->isRecordType() && may_change(*variable)) return false;
    if (const auto* parameter = dyn_cast<clang::ParmVarDecl>(variable)) {
      return parameter->getDeclContext() == &function && of_input(function, parameter);
    }
    const bool container = find_member(record_of(variable->getType()), "begin") != nullptr;
    if (container && may_change(*variable)) return false;
    return !asked_.emplace(&function, variable).second || variable->getInit() == nullptr ||
           of_node(function, variable->getInit());
  }

  const Target& target_;
  std::vector<const clang::FunctionDecl*> callers_;
  std::set<std::pair<const clang::FunctionDecl*, const clang::VarDecl*>> asked_;
};

}  // namespace

bool is_steady(const Target& target, const clang::FunctionDecl& function,
               const clang::ParmVarDecl* parameter) {
  return Steadiness(target).of_input(function, parameter);
}

}  // namespace approxgen::compiler::numeric
