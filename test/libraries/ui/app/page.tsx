import { Accordion, AccordionDetails, AccordionSummary } from "@mui/material";
import Button from "@mui/material/Button";
import { Dialog } from "radix-ui";

export default function Home() {
  return (
    <main>
      <Button variant="contained">Themed</Button>
      <Accordion>
        <AccordionSummary>More</AccordionSummary>
        <AccordionDetails>Details</AccordionDetails>
      </Accordion>
      <Dialog.Root>
        <Dialog.Trigger asChild>
          <button>Open</button>
        </Dialog.Trigger>
        <Dialog.Portal>
          <Dialog.Content>
            <Dialog.Title>Inside</Dialog.Title>
            <Dialog.Description>A dialog</Dialog.Description>
          </Dialog.Content>
        </Dialog.Portal>
      </Dialog.Root>
    </main>
  );
}
