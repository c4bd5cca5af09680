// Decides which types approx/probe_function.hpp can make values of, and writes the calls.
#include "rewriters/calibration/harness.hpp"

#include "rewriters/analysis/place.hpp"
#include "rewriters/frontend/discover.hpp"

namespace approxgen::compiler {
namespace {

bool has_fixed_size(const clang::CXXRecordDecl* matrix) {
  const clang::TemplateArgumentList& arguments =
      cast<clang::ClassTemplateSpecializationDecl>(matrix)->getTemplateArgs();
  return !arguments[1].getAsIntegral().isNegative() && !arguments[2].getAsIntegral().isNegative();
}

bool can_generate(clang::QualType type, int depth) {
  if (type.isNull() || type.isConstQualified() || depth > 6) return false;
  if (type->isArithmeticType() || type->isEnumeralType()) return true;
  if (type->isConstantArrayType())
    return can_generate(type->getAsArrayTypeUnsafe()->getElementType(), depth + 1);
  if (is_class(type, "Eigen", {"Matrix", "Array"})) return has_fixed_size(record_of(type));
  if (is_class(type, "std", {"pair"}))
    return can_generate(type_argument(type, 0), depth + 1) && can_generate(type_argument(type, 1), depth + 1);
  if (is_class(type, "std", {"vector", "array", "list", "deque", "forward_list", "valarray"})) {
    return !type_argument(type, 0)->isBooleanType() && can_generate(type_argument(type, 0), depth + 1);
  }
  const clang::CXXRecordDecl* record = type->getAsCXXRecordDecl();
  return record != nullptr && record->hasDefinition() && !is_library(record) && record->isAggregate() &&
         !record->isUnion() && record->getNumBases() == 0 && find_member(record, "begin") == nullptr &&
         llvm::all_of(record->fields(), [&](const clang::FieldDecl* field) {
           return !field->isBitField() && can_generate(field->getType(), depth + 1);
         });
}

bool can_pass(clang::QualType parameter) {
  clang::QualType type = parameter.getNonReferenceType().getCanonicalType();
  if (type->isPointerType()) {
    type = type->getPointeeType();
  } else if (is_class(type, "std", {"span"})) {
    type = type_argument(type, 0);
  }
  return can_generate(type.getUnqualifiedType(), 0);
}

const clang::CXXMethodDecl* instance_method(const clang::FunctionDecl& function) {
  const auto* method = dyn_cast<clang::CXXMethodDecl>(&function);
  return method != nullptr && !method->isStatic() ? method : nullptr;
}

}  // namespace

std::string why_not_alone(const Target& target) {
  const clang::FunctionDecl& function = *target.entry().function;
  const std::string start = "the code cannot be run alone: ";
  if (function.getAccess() == clang::AS_private || function.getAccess() == clang::AS_protected ||
      function.isMain() || (function.getIdentifier() == nullptr && !function.isOverloadedOperator())) {
    return start + "nothing outside can call it";
  }
  const clang::CXXMethodDecl* method = instance_method(function);
  if (method != nullptr && !can_generate(type_of(*method->getParent()), 0)) {
    return start + fmt::format("no '{}' can be generated", method->getParent()->getNameAsString());
  }
  for (const clang::ParmVarDecl* parameter : function.parameters()) {
    if (!can_pass(parameter->getType()))
      return start + fmt::format("no value for '{}' can be generated", parameter->getNameAsString());
  }
  return "";
}

std::string function_harness(const Target& target) {
  const clang::FunctionDecl& function = *target.entry().function;
  const Source& source = target.source();
  const clang::CXXMethodDecl* method = instance_method(function);
  std::vector<std::string> types;
  if (method != nullptr) types.push_back(source.spell(type_of(*method->getParent())) + "&");
  for (const clang::ParmVarDecl* parameter : function.parameters())
    types.push_back(source.spell(parameter->getType().getCanonicalType()));
  const std::string callee =
      method != nullptr ? "object." + function.getNameAsString() : "::" + qualified_name(function);
  return fmt::format(
      "approxgen::approx::probe::exercise_function<{}>([]({}auto&&... arguments) {{\n"
      "  return {}(static_cast<decltype(arguments)>(arguments)...);\n}});\n",
      llvm::join(types, ", "), method != nullptr ? "auto& object, " : "", callee);
}

std::string program_harness(const Target& target, const std::string& program, const std::string& clone) {
  std::string code = fmt::format("::{} program{{}};\n", program);
  for (const Parameter& parameter : parameters_of(target.source(), *target.program())) {
    const auto* field = dyn_cast_or_null<clang::FieldDecl>(find_member(target.program(), parameter.name));
    if (field != nullptr && is_class(field->getType(), "approxgen", {"Label"}))
      code += fmt::format("program.{} = {{0}};\n", parameter.name);
  }
  return code + fmt::format(
                    "approxgen::approx::probe::exercise_program(program, [](auto& self, auto& vertex, auto "
                    "inbox) {{\n"
                    "  self.{}(vertex, inbox);\n}});\n",
                    clone);
}

}  // namespace approxgen::compiler
