/** C's keywords, and the other spellings that gcc takes for them. */

function words(list: string): ReadonlySet<string> {
  return new Set(list.split(' '));
}

export const TYPE_KEYWORDS = words(
  'void _Bool char short int long signed unsigned float double _Complex __int128 __auto_type __builtin_va_list',
);
export const QUALIFIERS = words('const volatile restrict _Atomic');
export const STORAGE_KEYWORDS = words('typedef extern static auto register inline _Noreturn _Thread_local');
export const TYPE_CONSTRUCTORS = words('struct union enum typeof _Alignas __attribute__');

export const KEYWORDS: ReadonlySet<string> = new Set([
  ...TYPE_KEYWORDS,
  ...QUALIFIERS,
  ...STORAGE_KEYWORDS,
  ...TYPE_CONSTRUCTORS,
  ...words('if else while do for switch case default break continue goto return asm sizeof _Alignof _Static_assert'),
]);

export const STANDARD_SPELLINGS: ReadonlyMap<string, string> = new Map([
  ...['const', 'volatile', 'restrict', 'signed', 'inline', 'typeof', 'asm'].flatMap((keyword): [string, string][] => [
    [`__${keyword}`, keyword],
    [`__${keyword}__`, keyword],
  ]),
  ['__alignof', '_Alignof'],
  ['__alignof__', '_Alignof'],
  ['__attribute', '__attribute__'],
  ['__complex__', '_Complex'],
  ['__thread', '_Thread_local'],
]);
