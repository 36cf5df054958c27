/** Goes to a field that holds a refused number, so that its old value is not used unseen. */
export function hasBadField(within: Element | null): boolean {
  const field = within?.querySelector<HTMLElement>('[aria-invalid="true"]');
  field?.focus();
  return Boolean(field);
}
