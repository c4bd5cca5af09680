// Which types approx/memo_key.hpp can spell as a key, and which a cache can hold.
#pragma once

#include "rewriters/core/syntax.hpp"

namespace approxgen::compiler::numeric {

/// Its bytes are its value: no pointers and no padding.
bool is_flat(clang::QualType type, const clang::ASTContext& context);
/// A standard container, a read-only view or an Eigen vector, of flat elements.
bool is_key_container(clang::QualType type, const clang::ASTContext& context);
/// A copy of it refers to nothing else.
bool is_self_contained(clang::QualType type);
/// It is self-contained, and can be default-constructed and assigned.
bool is_storable(clang::QualType type);
/// A float or a double, or a container of them that memo's `bits` rounds.
bool is_roundable(clang::QualType type);
/// A float or a double.
bool is_real(clang::QualType type);
/// With those of its bases.
std::vector<const clang::FieldDecl*> fields_of(const clang::CXXRecordDecl& record);

}  // namespace approxgen::compiler::numeric
