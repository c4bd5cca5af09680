// Walks and classifies syntax.
#include "rewriters/core/syntax.hpp"

namespace approxgen::compiler {
namespace {

using Nodes = std::vector<const clang::Stmt*>;

Nodes lambda_parts(const clang::LambdaExpr& lambda) {
  Nodes parts;
  for (const clang::LambdaCapture& capture : lambda.captures()) {
    if (!lambda.isInitCapture(&capture)) continue;
    parts.push_back(cast<clang::VarDecl>(capture.getCapturedVar())->getInit());
  }
  if (const clang::FunctionTemplateDecl* generic = lambda.getDependentCallOperator()) {
    for (const clang::FunctionDecl* instance : generic->specializations())
      parts.push_back(instance->getBody());
  } else {
    parts.push_back(lambda.getBody());
  }
  return parts;
}

Nodes initialisers(const clang::DeclStmt& statement) {
  Nodes parts;
  for (const clang::Decl* declaration : statement.decls()) {
    const auto* variable = dyn_cast<clang::VarDecl>(declaration);
    if (variable != nullptr && !variable->isConstexpr()) parts.push_back(variable->getInit());
  }
  return parts;
}

Nodes parts_or_nulls(const clang::Stmt* node) {
  if (isa<clang::UnaryExprOrTypeTraitExpr, clang::CXXNoexceptExpr, clang::ConstantExpr, clang::CXXTypeidExpr>(
          node)) {
    return {};
  }
  if (const auto* directive = dyn_cast<clang::OMPExecutableDirective>(node)) {
    return directive->isStandaloneDirective() ? Nodes{} : Nodes{directive->getRawStmt()};
  }
  if (const auto* loop = dyn_cast<clang::CXXForRangeStmt>(node)) {
    return {loop->getInit(), loop->getRangeInit(), loop->getBody()};
  }
  if (const auto* lambda = dyn_cast<clang::LambdaExpr>(node)) return lambda_parts(*lambda);
  if (const auto* statement = dyn_cast<clang::DeclStmt>(node)) return initialisers(*statement);
  return {node->child_begin(), node->child_end()};
}

void add_descendants(const clang::Stmt* node, Nodes& nodes) {
  nodes.push_back(node);
  for (const clang::Stmt* child : children(node)) add_descendants(child, nodes);
}

}  // namespace

Nodes children(const clang::Stmt* node) {
  Nodes parts = parts_or_nulls(node);
  std::erase(parts, nullptr);
  return parts;
}

Nodes descendants(const clang::Stmt* node) {
  Nodes nodes;
  if (node != nullptr) add_descendants(node, nodes);
  return nodes;
}

const clang::Expr* bare(const clang::Expr* expression) {
  for (const clang::Expr* last = nullptr; expression != last;) {
    last = expression;
    expression = expression->IgnoreImplicit()->IgnoreParens();
    if (const auto* made = dyn_cast<clang::CXXConstructExpr>(expression)) {
      const bool converts = made->getNumArgs() >= 1 && made->getParenOrBraceRange().isInvalid() &&
                            made->getSourceRange() == made->getArg(0)->getSourceRange() &&
                            is_library(made->getConstructor());
      if (converts || made->getConstructor()->isCopyOrMoveConstructor()) expression = made->getArg(0);
    }
  }
  return expression;
}

const clang::Expr* uncast(const clang::Expr* expression) {
  expression = bare(expression);
  if (expression == nullptr) return nullptr;
  const auto* conversion = dyn_cast<clang::ExplicitCastExpr>(expression);
  return conversion != nullptr ? uncast(conversion->getSubExpr()) : expression;
}

const clang::ValueDecl* named_variable(const clang::Expr* expression) {
  expression = bare(expression);
  if (const auto* reference = dyn_cast_or_null<clang::DeclRefExpr>(expression)) {
    return isa<clang::VarDecl, clang::BindingDecl>(reference->getDecl()) ? reference->getDecl() : nullptr;
  }
  const auto* member = dyn_cast_or_null<clang::MemberExpr>(expression);
  if (member == nullptr || !isa<clang::CXXThisExpr>(bare(member->getBase()))) return nullptr;
  return dyn_cast<clang::FieldDecl>(member->getMemberDecl());
}

bool mentions(const clang::Stmt* node, const clang::ValueDecl* variable) {
  return llvm::any_of(find_all<clang::Expr>(node),
                      [&](const clang::Expr* part) { return named_variable(part) == variable; });
}

bool same_expression(const clang::Expr* left, const clang::Expr* right, const clang::ASTContext& context) {
  llvm::FoldingSetNodeID left_shape;
  llvm::FoldingSetNodeID right_shape;
  bare(left)->Profile(left_shape, context, true);
  bare(right)->Profile(right_shape, context, true);
  return left_shape == right_shape;
}

std::optional<std::int64_t> integer_constant(const clang::Expr* expression,
                                             const clang::ASTContext& context) {
  clang::Expr::EvalResult result;
  if (expression == nullptr || expression->isValueDependent() ||
      !expression->EvaluateAsInt(result, context)) {
    return std::nullopt;
  }
  return result.Val.getInt().tryExtValue();
}

bool is_loop(const clang::Stmt* node) { return loop_body(node) != nullptr; }

const clang::Stmt* loop_body(const clang::Stmt* node) {
  if (const auto* loop = dyn_cast<clang::ForStmt>(node)) return loop->getBody();
  if (const auto* loop = dyn_cast<clang::CXXForRangeStmt>(node)) return loop->getBody();
  if (const auto* loop = dyn_cast<clang::WhileStmt>(node)) return loop->getBody();
  if (const auto* loop = dyn_cast<clang::DoStmt>(node)) return loop->getBody();
  return nullptr;
}

Nodes statements(const clang::Stmt* node) {
  return isa<clang::CompoundStmt>(node) ? children(node) : Nodes{node};
}

llvm::StringRef name_of(const clang::NamedDecl* declaration) {
  return declaration != nullptr && declaration->getIdentifier() != nullptr ? declaration->getName() : "";
}

bool is_named(const clang::NamedDecl* declaration, Names names) {
  return llvm::is_contained(names, name_of(declaration));
}

llvm::StringRef top_namespace(const clang::Decl* declaration) {
  llvm::StringRef name;
  for (const clang::DeclContext* scope = declaration->getDeclContext(); scope != nullptr;
       scope = scope->getParent()) {
    if (const auto* space = dyn_cast<clang::NamespaceDecl>(scope)) name = name_of(space);
  }
  return name;
}

bool is_library(const clang::Decl* declaration) {
  const clang::SourceLocation place = declaration->getLocation();
  return place.isInvalid() || declaration->getASTContext().getSourceManager().isInSystemHeader(place) ||
         top_namespace(declaration) == "Eigen";
}

const clang::CXXRecordDecl* record_of(clang::QualType type) {
  if (type.isNull()) return nullptr;
  const clang::CXXRecordDecl* record = type.getNonReferenceType()->getAsCXXRecordDecl();
  return record != nullptr && record->hasDefinition() ? record->getDefinition() : record;
}

bool is_class(clang::QualType type, llvm::StringRef in_namespace, Names names) {
  const clang::CXXRecordDecl* record = record_of(type);
  return record != nullptr && is_named(record, names) && top_namespace(record) == in_namespace;
}

const clang::NamedDecl* find_member(const clang::CXXRecordDecl* record, llvm::StringRef name) {
  if (record == nullptr || !record->hasDefinition()) return nullptr;
  const clang::IdentifierTable& identifiers = record->getASTContext().Idents;
  const auto identifier = identifiers.find(name);
  if (identifier == identifiers.end()) return nullptr;
  for (const clang::NamedDecl* member : record->lookup(identifier->second)) {
    if (!isa<clang::UsingDecl>(member)) return member->getUnderlyingDecl();
  }
  for (const clang::CXXBaseSpecifier& base : record->bases()) {
    if (const clang::NamedDecl* member = find_member(record_of(base.getType()), name)) return member;
  }
  return nullptr;
}

const clang::FunctionDecl& written_function(const clang::FunctionDecl& function) {
  const clang::FunctionDecl* pattern = function.getTemplateInstantiationPattern();
  return pattern != nullptr ? *pattern : function;
}

bool Invocation::is_std(Names names) const {
  return callee != nullptr && object == nullptr && is(names) && is_library(callee);
}

Invocation invocation(const clang::Expr* expression) {
  const auto* call = dyn_cast_or_null<clang::CallExpr>(bare(expression));
  if (call == nullptr) return {};
  Invocation found{call, call->getDirectCallee(), nullptr, {call->arg_begin(), call->arg_end()}, {}};
  found.name = name_of(found.callee);
  if (const auto* member = dyn_cast<clang::CXXMemberCallExpr>(call)) {
    found.object = member->getImplicitObjectArgument();
  } else if (isa<clang::CXXOperatorCallExpr>(call) && isa_and_nonnull<clang::CXXMethodDecl>(found.callee)) {
    found.object = found.arguments.front();
    found.arguments.erase(found.arguments.begin());
    const auto* function = dyn_cast_or_null<clang::VarDecl>(named_variable(found.object));
    if (function != nullptr && function->isConstexpr() && top_namespace(function) == "std" &&
        found.callee->getOverloadedOperator() == clang::OO_Call) {
      found.name = name_of(function);
      found.object = nullptr;
    }
  }
  return found;
}

Operation operation(const clang::Expr* expression) {
  expression = bare(expression);
  if (expression == nullptr) return {};
  if (const auto* binary = dyn_cast<clang::BinaryOperator>(expression)) {
    return {clang::BinaryOperator::getOverloadedOperator(binary->getOpcode()), binary->getLHS(),
            binary->getRHS()};
  }
  if (const auto* unary = dyn_cast<clang::UnaryOperator>(expression)) {
    return {clang::UnaryOperator::getOverloadedOperator(unary->getOpcode()), unary->getSubExpr(), nullptr,
            nullptr, unary->isPostfix()};
  }
  if (const auto* subscript = dyn_cast<clang::ArraySubscriptExpr>(expression)) {
    return {clang::OO_Subscript, subscript->getBase(), subscript->getIdx()};
  }
  if (const auto* rewritten = dyn_cast<clang::CXXRewrittenBinaryOperator>(expression)) {
    const auto form = rewritten->getDecomposedForm();
    return {clang::BinaryOperator::getOverloadedOperator(form.Opcode), form.LHS, form.RHS,
            invocation(form.InnerBinOp).callee};
  }
  const auto* call = dyn_cast<clang::CXXOperatorCallExpr>(expression);
  if (call == nullptr) return {};
  const bool steps = call->getOperator() == clang::OO_PlusPlus || call->getOperator() == clang::OO_MinusMinus;
  const bool two = call->getNumArgs() > 1;
  return {call->getOperator(), call->getArg(0), two && !steps ? call->getArg(1) : nullptr,
          call->getDirectCallee(), two && steps};
}

}  // namespace approxgen::compiler
