// Storage as the analysis sees it: a root and a path into it, whatever references and helpers lie between.
#pragma once

#include "rewriters/core/syntax.hpp"

namespace approxgen::compiler {

struct Step {
  /// A `shape` is a container's size, which writing its elements leaves alone.
  enum class Kind { field, accessor, element, pointee, shape };

  Kind kind = Kind::element;
  const clang::NamedDecl* member = nullptr;
  /// Of an element: its subscript if `indexed`, or else the expression that picked it.
  const clang::Expr* index = nullptr;
  bool indexed = false;
  /// The first element, as begin() gives it, so that a subscript can still be applied.
  bool first = false;
  /// Reached by pointer arithmetic, so the extent of what holds it is not known.
  bool raw = false;
  /// The element is not the same throughout the region.
  bool varies = false;
  bool by_message = false;
  bool by_position = false;
  clang::QualType type = {};
  /// An expression in the region's own text that names the place up to here.
  const clang::Expr* spelled = nullptr;
};

struct Place {
  /// `result` is the running value of an algorithm such as std::accumulate.
  enum class Root { temporary, variable, self, result, unknown };

  Root root = Root::temporary;
  const clang::ValueDecl* variable = nullptr;
  /// The root is declared inside the region.
  bool local_root = false;
  clang::QualType root_type = {};
  const clang::Expr* root_spelled = nullptr;
  std::vector<Step> steps = {};

  bool is_indirect() const;
  /// Nothing outside the region can see it.
  bool is_private() const { return (local_root || root == Root::temporary) && !is_indirect(); }
  /// The variable, if it has static or thread storage.
  const clang::VarDecl* global() const;
  clang::QualType type() const { return steps.empty() ? root_type : steps.back().type; }
  const clang::Expr* spelled() const { return steps.empty() ? root_spelled : steps.back().spelled; }
  Place then(Step step) const;
  Place prefix(std::size_t length) const;
  /// The longest prefix that is the same throughout the region.
  Place fixed_part() const;
  /// For a remark, in quotes.
  std::string describe() const;
};

/// They may share a byte.
bool overlap(const Place& left, const Place& right, const clang::ASTContext& context);
/// `whole` certainly holds `part`.
bool contains(const Place& whole, const Place& part, const clang::ASTContext& context);
bool same_place(const Place& left, const Place& right, const clang::ASTContext& context);

/// A pointer, or a library iterator, view or smart pointer: a copy refers to the same elements.
bool is_handle(clang::QualType type);
/// A library value that stands for part of another object, such as an Eigen block.
bool is_proxy(clang::QualType type);
bool is_map(clang::QualType type);
bool is_associative(clang::QualType type);
bool is_random_source(clang::QualType type);
/// The type argument at `index` of a class template's instantiation, or null.
clang::QualType type_argument(clang::QualType type, unsigned index);

}  // namespace approxgen::compiler
