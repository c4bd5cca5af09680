// What the rest of a function does with a variable that a loop builds.
#pragma once

#include "rewriters/analysis/place.hpp"
#include "rewriters/core/target.hpp"

namespace approxgen::compiler {

/// The counts in this histogram start at zero and are only compared with each other, so multiplying them all
/// by one number would change nothing.
bool only_ranks_counts(const Routine& routine, const clang::ValueDecl& histogram, const clang::Stmt* loop);
/// It is only cleared, and walked to look its elements up in the histogram.
bool only_lists_keys(const Routine& routine, const clang::ValueDecl& list, const clang::ValueDecl& histogram,
                     const clang::Stmt* loop);
/// After the loop it is sorted and cut short before anything else sees it.
bool is_cut_to_best(const Routine& routine, const clang::ValueDecl& list, const clang::Stmt* loop);
bool only_tested_for_zero(const Routine& routine, const clang::ValueDecl& count, const clang::Stmt* loop);
/// A test in the loop's body that singles out a position, as `i == 0` does. Null if there is none.
const clang::Expr* position_test(const clang::Stmt* loop, const clang::Expr* advance,
                                 const clang::ASTContext& context);
/// The size of this map is asked for.
bool counts_keys(const Routine& routine, const clang::ValueDecl& map);
/// The accumulator's address is kept somewhere, and `read` is through a pointer to its type.
bool may_point_to(const Routine& routine, const Place& read, const Place& accumulator);

}  // namespace approxgen::compiler
