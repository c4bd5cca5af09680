// Classifies types for the caches.
#include "rewriters/numeric/key_types.hpp"

namespace approxgen::compiler::numeric {
namespace {

llvm::ArrayRef<clang::TemplateArgument> template_arguments_of(clang::QualType type) {
  const auto* instance = dyn_cast_or_null<clang::ClassTemplateSpecializationDecl>(record_of(type));
  return instance != nullptr ? instance->getTemplateArgs().asArray()
                             : llvm::ArrayRef<clang::TemplateArgument>();
}

clang::QualType first_type_argument(clang::QualType type) {
  return template_arguments_of(type).front().getAsType();
}

/// Library classes that own values of the types in their first template arguments.
std::optional<std::vector<clang::QualType>> owned_types(clang::QualType type) {
  if (is_class(type, "std", {"vector", "array", "basic_string", "optional", "complex", "deque", "set"}) ||
      is_class(type, "Eigen", {"Matrix", "Array"})) {
    return std::vector{first_type_argument(type)};
  }
  if (!is_class(type, "std", {"pair", "tuple", "map"})) return std::nullopt;
  const llvm::ArrayRef<clang::TemplateArgument> arguments = template_arguments_of(type);
  const bool packed = arguments.front().getKind() == clang::TemplateArgument::Pack;
  std::vector<clang::QualType> types;
  for (const clang::TemplateArgument& argument :
       packed ? arguments.front().getPackAsArray() : arguments.take_front(2)) {
    types.push_back(argument.getAsType());
  }
  return types;
}

bool owns_everything(clang::QualType type, bool assignable, int depth) {
  if (type->isReferenceType() || type.isVolatileQualified() || depth > 16) return false;
  if (assignable && type.isConstQualified()) return false;
  if (const clang::ArrayType* array = type->getAsArrayTypeUnsafe()) {
    return owns_everything(array->getElementType(), assignable, depth + 1);
  }
  if (type->isArithmeticType() || type->isEnumeralType()) return true;
  if (const auto owned = owned_types(type)) {
    return llvm::all_of(*owned,
                        [&](clang::QualType part) { return owns_everything(part, assignable, depth + 1); });
  }
  const clang::CXXRecordDecl* record = record_of(type);
  if (record == nullptr || !record->hasDefinition() || record->isPolymorphic()) return false;
  const bool plain = record->hasDefaultConstructor() && !record->hasUserDeclaredCopyConstructor() &&
                     !record->hasUserDeclaredCopyAssignment() && !record->hasUserDeclaredMoveOperation() &&
                     !record->hasUserDeclaredDestructor();
  return (plain || !assignable) && llvm::all_of(fields_of(*record), [&](const clang::FieldDecl* field) {
           return !field->isMutable() && owns_everything(field->getType(), assignable, depth + 1);
         });
}

}  // namespace

std::vector<const clang::FieldDecl*> fields_of(const clang::CXXRecordDecl& record) {
  std::vector<const clang::FieldDecl*> fields;
  for (const clang::CXXBaseSpecifier& base : record.bases()) {
    llvm::append_range(fields, fields_of(*record_of(base.getType())));
  }
  llvm::append_range(fields, record.fields());
  return fields;
}

bool is_real(clang::QualType type) {
  return type->isSpecificBuiltinType(clang::BuiltinType::Float) ||
         type->isSpecificBuiltinType(clang::BuiltinType::Double);
}

bool is_flat(clang::QualType type, const clang::ASTContext& context) {
  if (type.isVolatileQualified() || type->isReferenceType()) return false;
  if (is_real(type) || type->isIntegralOrEnumerationType()) return true;
  if (const clang::ConstantArrayType* array = context.getAsConstantArrayType(type)) {
    return is_flat(array->getElementType(), context);
  }
  const clang::CXXRecordDecl* record = record_of(type);
  if (record == nullptr || !record->hasDefinition() || !record->isTriviallyCopyable() || record->isUnion())
    return false;
  // The key would take anything else that has `begin` for a container.
  if (find_member(record, "begin") != nullptr && !is_class(type, "std", {"array"})) return false;
  std::uint64_t bits = 0;
  for (const clang::FieldDecl* field : fields_of(*record)) {
    if (field->isBitField() || field->isMutable() || !is_flat(field->getType(), context)) return false;
    bits += context.getTypeSize(field->getType());
  }
  return bits == context.getTypeSize(type);
}

bool is_key_container(clang::QualType type, const clang::ASTContext& context) {
  if (is_class(type, "Eigen", {"Matrix", "Array"})) {
    const llvm::ArrayRef<clang::TemplateArgument> arguments = template_arguments_of(type);
    if (arguments[1].getAsIntegral() != 1 && arguments[2].getAsIntegral() != 1) return false;
  } else if (is_class(type, "std", {"span"})) {
    if (!first_type_argument(type).isConstQualified()) return false;
  } else if (!is_class(type, "std", {"vector", "deque", "set", "basic_string", "basic_string_view"})) {
    return false;
  }
  return is_flat(first_type_argument(type), context);
}

bool is_self_contained(clang::QualType type) { return owns_everything(type, false, 0); }

bool is_storable(clang::QualType type) { return owns_everything(type.getUnqualifiedType(), true, 0); }

bool is_roundable(clang::QualType type) {
  if (const clang::ArrayType* array = type->getAsArrayTypeUnsafe()) return is_real(array->getElementType());
  return is_real(is_class(type, "std", {"vector", "array"}) ? first_type_argument(type) : type);
}

}  // namespace approxgen::compiler::numeric
