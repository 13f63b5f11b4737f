<note>No namespace</note>
