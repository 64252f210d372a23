// The kinds of value that several config keys share.
import * as v from 'valibot';
import { placeholdersIn } from '../support/placeholders';
import { templateFault } from '../version/placeholders';
import { SCHEME_NAMES } from '../version/schemes';
import { isCalverFormat } from '../version/schemes/calver';

/** An optional key, with the sentence that editors show for it. */
export function key<Schema extends v.GenericSchema>(
  description: string,
  schema: Schema,
): v.OptionalSchema<Schema, undefined> {
  return v.optional(v.pipe(schema, v.description(description)) as unknown as Schema);
}

// The types are spelled out, since the inferred ones would be repeated for each key in the library's declarations.
export const text: v.GenericSchema<string> = v.pipe(v.string(), v.nonEmpty('it must not be empty'));

/** A validation that fails with the message that `faultOf` returns. */
export function validatedBy<T>(faultOf: (value: T) => string | undefined): v.GenericValidation<T> {
  return v.check(
    (value: T) => faultOf(value) === undefined,
    ({ input }) => faultOf(input) ?? '',
  );
}

export const template: v.GenericSchema<string> = v.pipe(v.string(), validatedBy(templateFault));

export const tagFormat = v.pipe(
  template,
  v.check((format) => {
    const names = placeholdersIn(format).map(({ name }) => name);
    return (
      names.filter((name) => name === 'version').length === 1 &&
      names.every((name) => name === 'version' || name === 'name')
    );
  }, 'it must hold ${version} once, and no other placeholder but ${name}'),
);

export const scheme = v.union([
  v.picklist(SCHEME_NAMES),
  v.strictObject({ calver: v.pipe(v.string(), v.check(isCalverFormat, 'it must be a format such as YYYY.0M.MICRO')) }),
]);

/** A line for the shell, or words to run directly. */
export const command: v.GenericSchema<Command> = v.union([
  text,
  v.pipe(v.array(template), v.nonEmpty('it must name a program')),
]);
export type Command = string | string[];

/** One line for the shell, or a list of commands. */
export const commands: v.GenericSchema<string | Command[]> = v.union([text, v.array(command)]);
