import type { ComponentChildren, JSX } from "preact";

interface CardProps {
  title: string;
  isBusy?: boolean;
  children: ComponentChildren;
}

export function Card({ title, isBusy, children }: CardProps): JSX.Element {
  return (
    <section class="card" aria-label={title} aria-busy={isBusy}>
      <h2>{title}</h2>
      {children}
    </section>
  );
}
