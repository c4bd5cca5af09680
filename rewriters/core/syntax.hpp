// Small questions about the syntax tree.
#pragma once

#include <initializer_list>

#include "rewriters/clang.hpp"

namespace approxgen::compiler {

using Names = std::initializer_list<llvm::StringRef>;

/// The parts that the user wrote and that run with the node, in order. Unevaluated operands, constant
/// expressions and the machinery of range-for and OpenMP are left out. A lambda has its body; a generic one
/// has the body of each instantiation.
std::vector<const clang::Stmt*> children(const clang::Stmt* node);
/// The node and all below it, parents first.
std::vector<const clang::Stmt*> descendants(const clang::Stmt* node);

template <class Node>
std::vector<const Node*> find_all(const clang::Stmt* root) {
  std::vector<const Node*> found;
  for (const clang::Stmt* node : descendants(root)) {
    if (const auto* match = dyn_cast<Node>(node)) found.push_back(match);
  }
  return found;
}

/// Without parentheses, implicit conversions, temporaries and copies.
const clang::Expr* bare(const clang::Expr* expression);
/// Without explicit casts either.
const clang::Expr* uncast(const clang::Expr* expression);
/// The variable, structured binding or member of `this` that the expression names, or null.
const clang::ValueDecl* named_variable(const clang::Expr* expression);
bool mentions(const clang::Stmt* node, const clang::ValueDecl* variable);
bool same_expression(const clang::Expr* left, const clang::Expr* right, const clang::ASTContext& context);
std::optional<std::int64_t> integer_constant(const clang::Expr* expression, const clang::ASTContext& context);
bool is_loop(const clang::Stmt* node);
/// Null unless the node is a loop.
const clang::Stmt* loop_body(const clang::Stmt* node);
/// The statements of a block, or the one statement.
std::vector<const clang::Stmt*> statements(const clang::Stmt* node);

/// Empty for null, an operator or a constructor.
llvm::StringRef name_of(const clang::NamedDecl* declaration);
bool is_named(const clang::NamedDecl* declaration, Names names);
/// The outermost namespace around the declaration, or empty.
llvm::StringRef top_namespace(const clang::Decl* declaration);
/// From a system header, Eigen or approxgen.
bool is_library(const clang::Decl* declaration);
/// The class behind any reference, or null.
const clang::CXXRecordDecl* record_of(clang::QualType type);
bool is_class(clang::QualType type, llvm::StringRef in_namespace, Names names);
/// The first member of that name in the class or its bases.
const clang::NamedDecl* find_member(const clang::CXXRecordDecl* record, llvm::StringRef name);
/// The function as it is written: for an instantiation, the template.
const clang::FunctionDecl& written_function(const clang::FunctionDecl& function);

/// A call of any kind, with the object apart from the arguments.
struct Invocation {
  const clang::CallExpr* call = nullptr;
  /// Null for a call through a pointer.
  const clang::FunctionDecl* callee = nullptr;
  const clang::Expr* object = nullptr;
  std::vector<const clang::Expr*> arguments;
  /// The function's name, or that of a library function object such as std::ranges::min.
  llvm::StringRef name;

  explicit operator bool() const { return call != nullptr; }
  bool is(Names names) const { return llvm::is_contained(names, name); }
  bool is_std(Names names) const;
};
Invocation invocation(const clang::Expr* expression);

/// A built-in or overloaded operator. Comparisons appear as they were written.
struct Operation {
  clang::OverloadedOperatorKind kind = clang::OO_None;
  const clang::Expr* left = nullptr;
  /// Null for a unary operator.
  const clang::Expr* right = nullptr;
  /// Null for a built-in one.
  const clang::FunctionDecl* overload = nullptr;
  bool postfix = false;

  bool is(std::initializer_list<clang::OverloadedOperatorKind> kinds) const {
    return llvm::is_contained(kinds, kind);
  }
  bool is_ordering() const {
    return is({clang::OO_Less, clang::OO_Greater, clang::OO_LessEqual, clang::OO_GreaterEqual});
  }
};
Operation operation(const clang::Expr* expression);

}  // namespace approxgen::compiler
