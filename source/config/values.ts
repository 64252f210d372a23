// The kinds of value that several config keys share.
import * as v from 'valibot';
import { PLACEHOLDER_NAMES, placeholdersIn } from '../support/placeholders';
import { didYouMean } from '../support/suggest';
import { SCHEME_NAMES } from '../version/schemes';
import { isCalverFormat } from '../version/schemes/calver';
import { isStyle, STYLE_NAMES } from '../version/styles';

/** An optional key, with the sentence that editors show for it. */
export function key<Schema extends v.GenericSchema>(
  description: string,
  schema: Schema,
): v.OptionalSchema<Schema, undefined> {
  return v.optional(v.pipe(schema, v.description(description)) as unknown as Schema);
}

function templateFault(text: string): string | undefined {
  for (const { name, argument } of placeholdersIn(text)) {
    if (!(PLACEHOLDER_NAMES as readonly string[]).includes(name)) {
      return `\${${name}} is not a placeholder. ${didYouMean(name, PLACEHOLDER_NAMES)}To keep it as text, write $\${${name}}`;
    }
    if (name === 'version' && argument !== undefined && !isStyle(argument))
      return `"${argument}" is not one of the styles ${STYLE_NAMES.join(', ')}`;
  }
  return undefined;
}

export const text = v.pipe(v.string(), v.nonEmpty('it must not be empty'));

export const template = v.pipe(
  v.string(),
  v.check(
    (value) => templateFault(value) === undefined,
    ({ input }) => templateFault(input) ?? '',
  ),
);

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
export const command = v.union([text, v.pipe(v.array(template), v.nonEmpty('it must name a program'))]);
export type Command = v.InferOutput<typeof command>;

/** One line for the shell, or a list of commands. */
export const commands = v.union([text, v.array(command)]);

export function commandList(value: v.InferOutput<typeof commands> | undefined): Command[] {
  return typeof value === 'string' ? [value] : (value ?? []);
}
